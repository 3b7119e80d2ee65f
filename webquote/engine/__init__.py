"""Turns a contract's rules into bills and exit costs. Standard library only."""
