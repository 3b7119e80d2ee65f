"""`/` and its PDF. The counter and the marketing preview show the same page."""
