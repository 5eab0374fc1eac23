"""The alert steps: `queue` within a run's change to the warehouse, and `deliver` once that is in place."""

from flows.steps.alert.delivery import deliver, tell_operator
from flows.steps.alert.queueing import queue

__all__ = ["deliver", "queue", "tell_operator"]
