"""What the name of a table's column says that it holds.

Names are compared by their letters and digits, which is about what ``numpy.genfromtxt`` leaves.
"""

import re
import unicodedata

# Each is matched against a whole key. CLASS writes "1:k (h/Mpc)", and CAMB "k/h" or "kh".
WAVENUMBER = "(k|wavenumbers?)"
H_PER_MPC = WAVENUMBER + "(in)?(h|overh(1mpc|mpc1)?|h(over|per|inv)?mpc1?|1?mpc1?(over)?h1?)"
OTHER_UNIT = WAVENUMBER + ".*[kg]pc.*"
SOME_H = WAVENUMBER + ".*(h1?mpc|mpc1?(over)?h|hunits).*"  # as in "k [h^-1 Mpc]"
# CLASS writes "P_scalar(k)" and, for the matter, "P (Mpc/h)^3".
_SCALAR = "(scalars?|scal|curvature|curv|zeta|ζ|matter|lin|linear)"
_POWER = "(primordial)?(p|pk|power|spectrum|powerspectrum|delta|δ|a)2?"
NOT_TENSOR = f"({_POWER}(sub[srm]|{_SCALAR})|{_SCALAR}({_POWER})?)2?(ofk|k)?|.*mpc(overh|h)?3.*"

_NOISE = [
    r"\\(math\w+|rm|text|cal|left|right)",  # of LaTeX
    r"^\W*\d+",  # CLASS numbers its columns
    r"(?<=k)\s*[*×·]\s*h\b|(?<=k)_\{?H\b",  # k·h is in 1/Mpc, and k_H is the horizon's
    r"\bh\s*=\s*[\d.]+",
]


def key(name: object) -> str:
    """The letters and digits of a name. Since "PS" is any power spectrum, "P_s" becomes "psubs"."""
    text = unicodedata.normalize("NFKC", str(name))
    for noise in _NOISE:
        text = re.sub(noise, "", text)
    text = re.sub(r"_[\s{]*(?=[srm]k?(?![a-z]))", "sub", text.lower())
    return re.sub(r"[\W_]", "", re.sub(r"/\s*h", "overh", text))


def says(name: object, what: str) -> bool:
    """Whether a name says one of the things above."""
    return re.fullmatch(what, key(name)) is not None
