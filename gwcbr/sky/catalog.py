"""The methods that have a name."""

from collections.abc import Callable, Mapping
from types import MappingProxyType

from .._changes import check_constants
from .._checks import Array
from ..boltzmann.sources import Boltzmann
from ..cosmology import Cosmology
from ..interface import Method
from ..waves.base import Custom
from ..waves.closed_form import ClosedForm
from ..waves.exact import Exact
from ..waves.paper import TWL, Approximate, Matter, TransferNotched, TransferSimple
from ..waves.section6 import WKB, Sudden

MethodLike = str | Method | Callable[[Cosmology, Array, Array], Array]

METHODS: Mapping[str, Method] = MappingProxyType(
    {
        "matter": Matter(),
        "twl": TWL(),
        "transfer-simple": TransferSimple(),
        "transfer-notched": TransferNotched(),
        "approximate": Approximate(),
        "sudden": Sudden(),
        "wkb": WKB(),
        "exact": Exact(),
        "boltzmann": Boltzmann(),
        "closed-form": ClosedForm(),
    }
)


def as_method(method: MethodLike) -> Method:
    """The method object for a name, a method object or a function ḣ(cosmo, k, tau)."""
    if isinstance(method, Method):
        check_constants(method)
        return method
    if isinstance(method, type):
        raise TypeError(f"method must be an object, not a class: write {method.__name__}()")
    if callable(method):
        return Custom(method)
    if isinstance(method, str) and method in METHODS:
        return METHODS[method]
    raise (ValueError if isinstance(method, str) else TypeError)(
        f"method must be one of {', '.join(METHODS)}, a method object or a function, got {method!r}"
    )


def names_another(label: object, method: Method) -> bool:
    """Whether ``label`` is another method than this one, or the name of another kind."""
    if isinstance(label, str):
        return label in METHODS and not isinstance(method, type(METHODS[label]))
    return isinstance(label, Method) and label != method
