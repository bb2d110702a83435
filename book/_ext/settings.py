"""A chapter's settings: the cell tagged ``parameters``, which holds all that a reader may change.

Each is a plain number on a line of its own, with its range and its meaning::

    depth = 3  # 0.5 to 100: the map's noise, in μK arcmin
    seed = 2  # 0 to 1000, whole: which random sky is drawn
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

TAG = "parameters"  # papermill's name for such a cell
MOST = 4
NUMBER = r"-?\d+(?:\.\d+)?(?:e-?\d+)?"
LINE = re.compile(rf"(\w+) = ({NUMBER})  # ({NUMBER}) to ({NUMBER})(, whole)?: [^=]+")


class Setting(NamedTuple):
    """The numbers are kept as they were typed, so that a whole one stays an int."""

    name: str
    default: str
    low: str
    high: str
    whole: bool


def read(code: str) -> list[Setting]:
    matches = filter(None, map(LINE.fullmatch, code.splitlines()))
    return [Setting(m[1], m[2], m[3], m[4], whole=bool(m[5])) for m in matches]


def faults(code: str) -> Iterator[tuple[int, str]]:
    """What is wrong with the cell, by its row."""
    for row, line in enumerate(code.splitlines()):
        for name, default, low, high, _ in read(line):
            if not float(low) <= float(default) <= float(high):
                yield row, f"{name} = {default} is outside its range, {low} to {high}"
        if not read(line) and not line.startswith("#"):
            yield row, "a setting is written `name = 3  # 1 to 10: its meaning`, with one `=`"
    if not 1 <= len(read(code)) <= MOST:
        yield 0, f"a chapter has 1 to {MOST} settings, got {len(read(code))}"
