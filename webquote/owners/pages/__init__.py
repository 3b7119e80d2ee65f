"""`/owners` and its PDF."""
