"""Runs on schedule with no terminal open, through the scheduler of the user's own system."""
