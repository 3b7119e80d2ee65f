"""A business network: its design, its drawing, and its contract terms side by side."""
