"""What became of each firm, and how well the models foresaw it."""
