"""What a notebook does with its settings: it checks them, and shows what they change."""

import re
from numbers import Real

__all__ = ["check_setting", "yours"]

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class SettingError(ValueError):
    def _render_traceback_(self) -> list[str]:
        """Jupyter shows this one line, and no traceback."""
        return [str(self)]


def check_setting(name: str, value: object, low: float, high: float, whole: bool = False) -> None:
    """Stop, unless the setting is a number from ``low`` to ``high``."""
    if isinstance(value, Real) and not isinstance(value, bool):
        number = float(value)
        if low <= number <= high and (number.is_integer() or not whole):
            return
    raise SettingError(
        f"{name} must be a {'whole ' * whole}number from {low:g} to {high:g}, got {value!r}. "
        "Change it and run all cells again; to try an untested value, widen the range in this cell."
    )


def yours(*numbers: tuple[str, str, str]) -> object:
    """A note to end a cell with, or None if all the numbers are the book's.

    Each entry holds the words before a number, the book's number, and yours.
    """
    changed = [
        f"- {words} **{typeset(own)}** (book: {book})"
        for words, book, own in numbers
        if typeset(own) != book
    ]
    return _Note("\n".join(["*In your run:*", "", *changed])) if changed else None


class _Note(str):
    def _repr_markdown_(self) -> str:
        return self


def typeset(number: str) -> str:
    """A formatted number with a true minus sign, and 1.2e-05 as a power of ten."""
    number = re.sub(r"^-", "−", number)
    return re.sub(
        r"(?<=\d)e([+-]\d+)$", lambda m: " × 10" + str(int(m[1])).translate(_RAISED), number
    )
