"""Plan comparison and quotes for Japanese fixed-line internet."""
