"""Each tariff as a price table."""
