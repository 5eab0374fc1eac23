"""A long sequence in little memory. As objects, a table of 160 MB takes gigabytes."""

import marshal
import pickle
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import Any, TypeVar

T = TypeVar("T")

PART = 2048  # items


class Packed(Sequence[T]):
    """Keeps its items as bytes, and makes them again one part at a time. It is slow to read out of order."""

    def __init__(self, is_text: bool = False) -> None:
        """Text, and lists of it, can be packed several times faster than other things."""
        self._dumps: Callable[[Any], bytes] = marshal.dumps if is_text else pickle.dumps
        self._loads: Callable[[bytes], Any] = marshal.loads if is_text else pickle.loads
        self._parts: list[bytes] = []
        self._rest: list[T] = []
        self._open: tuple[int, list[T]] = (-1, [])

    def extend(self, items: Iterable[T]) -> None:
        items = iter(items)
        while True:
            self._rest.extend(islice(items, PART - len(self._rest)))
            if len(self._rest) < PART:
                return
            self._parts.append(self._dumps(self._rest))
            self._rest = []

    def __len__(self) -> int:
        return PART * len(self._parts) + len(self._rest)

    def __iter__(self) -> Iterator[T]:
        return chain(chain.from_iterable(map(self._loads, self._parts)), self._rest)

    def __getitem__(self, place: Any) -> Any:
        if isinstance(place, slice):
            return [self[each] for each in range(len(self))[place]]
        number, within = divmod(range(len(self))[place], PART)
        if number == len(self._parts):
            return self._rest[within]
        if number != self._open[0]:
            self._open = number, self._loads(self._parts[number])
        return self._open[1][within]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)


def packed(items: Iterable[T], is_text: bool = False) -> Sequence[T]:
    """A plain list if they are few."""
    sequence = Packed[T](is_text)
    sequence.extend(items)
    return sequence if len(sequence) >= PART else list(sequence)
