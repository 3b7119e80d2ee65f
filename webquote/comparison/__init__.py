"""Compares plans for one customer, and draws plain conclusions from the figures."""
