"""Open a pickle that was made with another NumPy or SciPy."""

import io
import os
import pickle
import re
from contextlib import suppress
from typing import IO, Any

import numpy as np

_CORE = "numpy.core" if np.__version__.startswith("1.") else "numpy._core"


def load(file: str | os.PathLike[str] | IO[bytes]) -> Any:
    """What was pickled with any release, on any NumPy and SciPy. Only for files that you trust.

    This is ``pickle``, which can run any code. ``file`` is a path, or a file opened with ``"rb"``.
    """
    if isinstance(file, str | os.PathLike):
        with open(file, "rb") as opened:
            return load(opened)
    if not hasattr(file, "read") or isinstance(file, io.TextIOBase):
        raise TypeError(f"file must be a path, or a file opened with 'rb', got {file!r:.80}")
    stream = file if file.seekable() else io.BytesIO(file.read())
    start = stream.tell()
    with suppress(Exception):  # first with SciPy's own splines, since the reader may need some
        return _AnyNumPy(stream).load()
    stream.seek(start)
    try:
        return _AnySciPy(stream).load()
    except Exception as error:
        raise ValueError(
            f"cannot read {getattr(file, 'name', 'the file')} as a pickle ({error!r:.200}). "
            "If it is a table of text, use numpy.loadtxt"
        ) from error


class _AnyNumPy(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> Any:
        return super().find_class(re.sub(r"^numpy\._?core", _CORE, module), name)


class _AnySciPy(_AnyNumPy):
    def find_class(self, module: str, name: str) -> Any:
        of_spline = module.startswith(("scipy.interpolate", "scipy._lib", "scipy._external"))
        return _LostSpline if of_spline else super().find_class(module, name)


class _LostSpline:
    """Releases 1 and 2 stored splines beside their arrays, from which we make them again."""

    def __setstate__(self, state: object) -> None:
        pass

    def __call__(self, *args: object, **kwargs: object) -> None:
        raise RuntimeError("this spline was stored by another version of SciPy: make it again")
