"""Stage 1: find the statements' pages, and the words on them with their places."""
