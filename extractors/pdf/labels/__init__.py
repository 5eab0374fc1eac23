"""Stage 3: what each row means."""
