"""Imports what a run would, for the server that `interruptions` forks its children from."""

from importlib import import_module

from reports.drift.page import load_evidently
from warehouse import scripts

for name in (
    "flows.steps.score.step",
    "flows.steps.monitor",
    "flows.steps.site.step",
    "apprise",
    "torch",
    "torch._dynamo",
):
    import_module(name)
load_evidently()
scripts.definitions()
