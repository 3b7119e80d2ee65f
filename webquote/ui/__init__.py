"""What pages share: fields, live updates, sign-in guards, rate limits and PDF responses."""
