"""What to look at before publishing a campaign or a price revision."""
