"""A cached property without the lock that Python 3.11 shares among all instances."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Generic, TypeVar

Value = TypeVar("Value")

_OBJECTS = 200_000  # made between two searches for garbage


class cached(Generic[Value]):
    def __init__(self, compute: Callable[[Any], Value]) -> None:
        self.compute, self.name, self.__doc__ = compute, compute.__name__, compute.__doc__

    def __get__(self, instance: Any, owner: Any = None) -> Value:
        if instance is None:
            return self  # type: ignore[return-value]
        value = instance.__dict__[self.name] = self.compute(instance)
        return value


@contextmanager
def rare_collections() -> Iterator[None]:
    """Forms and rows hold no cycles, yet searching them for garbage takes a third of the time."""
    thresholds = gc.get_threshold()
    if not 0 < thresholds[0] < _OBJECTS:  # the user's own choice, or that of an outer call
        yield
        return
    gc.set_threshold(_OBJECTS)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
