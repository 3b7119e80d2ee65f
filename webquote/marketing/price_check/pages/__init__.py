"""`/marketing/matrix` and `/marketing/sheets`."""
