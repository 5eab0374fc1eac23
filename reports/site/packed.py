"""A value as bytes, which take little room, travel to another process at no cost, and are quick to compare."""

import pickle
from typing import Generic, TypeVar

T = TypeVar("T")


class Packed(Generic[T]):
    """The same bytes always open as the same value. They are never stored, nor read from a file."""

    def __init__(self, value: T):
        self.content = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)

    def open(self) -> T:
        return pickle.loads(self.content)
