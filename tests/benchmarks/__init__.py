"""`make bench`. Each module's `measure()` gives (what, figure) pairs."""
