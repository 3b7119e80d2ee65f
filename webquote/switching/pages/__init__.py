"""`/switch`."""
