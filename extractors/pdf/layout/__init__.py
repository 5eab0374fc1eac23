"""Stage 2: make rows and columns of the words."""
