"""The one shape in which every check reports, and the allowance that each makes for chance."""

from typing import NamedTuple, Self

from wording import Message

# A run makes over a hundred checks, so chance alone should trip each about once in ten thousand runs.
CHANCE = 1e-4
FEWEST_FIRMS = 20


class Finding(NamedTuple):
    """A row of the `drift` view. With too little data it has no value, and `detail` says why."""

    kind: str
    model: str | None
    subject: str
    measure: str
    value: float | None
    threshold: float | None
    drifted: bool
    detail: Message

    @classmethod
    def unmeasured(cls, kind: str, model: str | None, subject: str, measure: str, detail: Message) -> Self:
        why = Message("drift.too_little_data", detail=detail)
        return cls(kind, model, subject, measure, None, None, False, why)

    @classmethod
    def of_failure(cls, part: str, error: Exception) -> Self:
        """A check that fails is an alarm, so that the operator hears of it."""
        detail = Message("drift.failed", kind=type(error).__name__, error=error)
        return cls("quality", None, part, "failed", 1, 0, True, detail)


def share_beyond_chance(usual: float, firms: int) -> float:
    """The largest share of `firms` that chance can be expected to give where `usual` is the true one."""
    from scipy.special import bdtrc

    return next(count for count in range(firms + 1) if bdtrc(count, firms, usual) < CHANCE) / firms


def figure(x: float) -> Message:
    return Message("drift.figure.whole" if 100 <= abs(x) < 1e6 else "drift.figure.three_digits", x=x)
