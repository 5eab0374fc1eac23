"""Stage 4: keep only what the statement's own sums bear out."""
