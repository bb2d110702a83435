"""Say so, once, when a call takes long. To turn that off, raise the level of the logger "gwcbr"."""

import logging
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from functools import wraps
from threading import Timer

from ._errstate import Arguments, Result

LONG = 5.0  # seconds
NOTICE = "gwcbr: still working after %g s; this may take a while"

logger = logging.getLogger("gwcbr")
_timed = ContextVar("timed", default=False)  # whether this is part of a larger call


def announced(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Mark a function that may take long."""

    @wraps(function)
    def timed(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        if _timed.get():
            return function(*args, **kwargs)
        timer, token = Timer(LONG, lambda: logger.warning(NOTICE, LONG)), _timed.set(True)
        try:
            with suppress(RuntimeError):  # where no thread can start, there is no notice
                timer.start()
            return function(*args, **kwargs)
        finally:
            _timed.reset(token)
            timer.cancel()
            if timer.is_alive():  # a thread that lingers would make a fork unsafe
                timer.join()

    return timed
