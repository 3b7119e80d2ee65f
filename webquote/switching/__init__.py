"""Whether switching pays, and when. The method is in docs/switching.md."""
