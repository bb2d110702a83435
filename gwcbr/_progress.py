"""Say so, early and once, when a call is going to take long.

The largest steps foretell their time from a count of their work. For the rest, such as the
reader's own functions or a slow machine, it is foretold from the pace of a loop's first second.
To turn the notice off, raise the level of the logger "gwcbr".
"""

import logging
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from time import perf_counter
from typing import TypeVar

LONG = 10.0  # seconds
WARM_UP = 1.0  # seconds: the pace of a loop means little before that
PRODUCTS_PER_SECOND = 1e10  # multiplications in a matrix product, on one core of a laptop

logger = logging.getLogger("gwcbr")
Item = TypeVar("Item")
_started: ContextVar[list[float] | None] = ContextVar("started", default=None)  # empty once told


@contextmanager
def one_call() -> Iterator[None]:
    """Count all that is inside as one call, unless it is part of a larger one."""
    outer = _started.get()
    token = _started.set([perf_counter()] if outer is None else outer)
    try:
        yield
    finally:
        _started.reset(token)


def expect(seconds: float) -> None:
    """At least this much of the call is still to come."""
    if (started := _started.get()) and (total := perf_counter() - started[0] + seconds) > LONG:
        started.clear()
        logger.warning("gwcbr: this will take a while, about %.0f s or more", total)


def paced(items: Iterable[Item], costs: Sequence[float]) -> Iterator[Item]:
    """The items of a loop, each of which takes a time in proportion to its cost."""
    begin, done, total = perf_counter(), 0.0, sum(costs)
    for item, cost in zip(items, costs, strict=True):
        yield item
        done, spent = done + cost, perf_counter() - begin
        expect(spent * (total / done - 1) if spent > WARM_UP else 0)
