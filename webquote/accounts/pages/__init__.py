"""`/account` and `/admin`."""
