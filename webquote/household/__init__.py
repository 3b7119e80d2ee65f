"""Compares plans for one household, and draws plain conclusions from the figures."""
