"""`/tariffs`."""
