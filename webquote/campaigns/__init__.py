"""Campaigns: their format, which orders they match, and the engine rules that they become."""
