"""Prefect: its settings, its server, and a scheduled run's tie to `serve`."""
