"""Starts runs on schedule: through Prefect for `serve`, and through the user's own system for `schedule`."""
