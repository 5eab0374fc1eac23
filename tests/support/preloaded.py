"""Imports what a small run would, for the server that `interruptions` forks its children from."""

from importlib import import_module

from warehouse import scripts

for name in ("flows.steps.score.step", "flows.steps.monitor", "flows.steps.site.step", "apprise"):
    import_module(name)
scripts.definitions()
