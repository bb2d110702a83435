"""What the name of a table's column says that it holds.

Names are compared by their letters and digits, which is about what ``numpy.genfromtxt`` leaves.
"""

import re
import unicodedata

# CLASS writes "1:k (h/Mpc)", and CAMB "k/h" or "kh".
WAVENUMBER = "(k|wavenumbers?)"
_UNIT = "(in)?(unitsof)?(h(over|per|inv)?mpc1?|1?mpc1?(over)?h1?)"
H_PER_MPC = f"{WAVENUMBER}(h|overh(1mpc|mpc1)?|(h|overh)?{_UNIT})"
OTHER_UNIT = f"{WAVENUMBER}.*[kg]pc.*"
# CLASS writes "P_scalar(k)" and, for the matter, "P (Mpc/h)^3".
_SCALAR = "(scalars?|scal|curvature|curv|zeta|ζ|matter|lin|linear)"
_POWER = "(p|pk|power|spectrum|powerspectrum|delta|δ|a)2?"
NOT_TENSOR = f"({_POWER}(sub[srm]|{_SCALAR})|{_SCALAR}({_POWER})?)2?(ofk|k)?|.*mpc(overh|h)?3.*"

_NOISE = [
    r"\\(math\w+|rm|text|cal|left|right)",  # of LaTeX
    r"^\W*\d+",  # CLASS numbers its columns
    r"(?i)dimensionless|primordial|little",
    r"(?<=k)\s*[*×·]\s*h\b",  # k·h is in 1/Mpc,
    r"(?<=k)_?h(?=\s*[(\[](1/)?Mpc\W*1?\W*$)",  # and so is a kh that says so
    r"(?<=k)_\{?H\b",  # the horizon's wavenumber
    r"\bh\s*=\s*[\d.]+",
]


def says(name: object, pattern: str) -> bool:
    """Whether the letters and digits of a name are all of one of the patterns above."""
    text = re.sub(r"/\s*h", "overh", _cleaned(name))
    text = re.sub(r"_[\s{]*(?=[srm]k?(?![a-z]))", "sub", text)  # P_s is a scalar, but PS is any
    return bool(re.fullmatch(pattern, re.sub(r"[\W_]", "", text)))


def hints_at_a_unit(name: object) -> bool:
    """Whether a name of k hints at another unit than 1/Mpc, however unclearly."""
    lone_h = re.search(r"(?<![a-z])h(?![a-z])", _cleaned(name))
    return says(name, f"{H_PER_MPC}|{OTHER_UNIT}") or bool(lone_h)


def _cleaned(name: object) -> str:
    text = unicodedata.normalize("NFKC", str(name))
    for noise in _NOISE:
        text = re.sub(noise, "", text)
    return text.lower()
