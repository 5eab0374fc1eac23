"""A pull in stages, the most useful first, so that a block costs the least."""

from collections.abc import Iterator, Mapping

from extractors.idx.transport import Blocked
from wording import Message


def in_stages(stages: Mapping[str, Iterator[Message]]) -> Iterator[Message]:
    """Each is a generator, so none starts before its turn. A block is told with the stages that are left."""
    for done, stage in enumerate(stages.values()):
        try:
            yield from stage
        except Blocked:
            left = [Message(f"pull.stages.{name}") for name in stages][done:]
            yield Message("pull.unfinished", stages=left)
            raise
