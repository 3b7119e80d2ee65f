"""Reads and validates tariff data, and resolves a request into the engine's rules."""
