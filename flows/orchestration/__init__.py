"""Prefect: its settings, its server, and the schedule."""
