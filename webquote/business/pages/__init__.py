"""`/business` and its PDF."""
