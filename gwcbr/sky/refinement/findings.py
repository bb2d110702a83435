"""What the user is told: of errors that no grid removed, of a short table, and of a fit's range."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._checks import Array
from ..._numerics import TINY
from ...inflation.primordial import EVERYWHERE, Primordial
from ...interface import Fit
from ..multipoles import SPECTRA
from ..result import Doubt
from .errors import FATAL, Errors, Estimator

Indices = NDArray[np.intp]

MOST_UNKNOWN = 1e-3  # of a spectrum may come from beyond the ends of a table
SAFETY = 1.2  # widens the range of k that is asked for, so that it holds when rounded
FIT_SLACK = 0.01  # P_T may stray this far from a fit's tilts, as a rounded table does
ALL = "all"  # in place of the name of one spectrum
CAUSES = {
    "below_grid": "the k integral does not converge at small k, down to {low:.2g} /Mpc. "
    "Cut P_T off, or use n_t above -3.5 (above 0.5 if the wave moves outside the horizon, "
    "as a massive one does)",
    "above_grid": "the k integral does not converge at large k, up to {end:.2g} /Mpc. "
    "Cut P_T off, or use n_t below 2 for temperature and 3 for polarization",
    "extrapolated": "much of it comes from beyond k = {high:.2g} /Mpc, where the response is "
    "extrapolated. Cut P_T off below that",
    "unresolved": "P_T has structure that the k grid does not resolve. {remedy}",
}


class Finding(NamedTuple):
    """A doubt about one spectrum of one model, or about ``ALL`` of them."""

    model: int
    spectrum: str
    doubt: Doubt


def check_ends(model: Primordial, power: Array, grid: Estimator) -> None:
    """Refuse a P_T that is unknown where it matters."""
    if model.ends == EVERYWHERE:
        return
    k, (low, high) = grid.multipoles.grid.k, model.ends
    if grid.shares(power)[(k < low) | (k > high)].sum(axis=0).max() > MOST_UNKNOWN:
        needed = k[grid.span(power)]
        raise ValueError(
            f"{model.label}primordial is known from k = {low:.2g} to {high:.2g} /Mpc, but must "
            f"cover about {needed[0] / SAFETY:.2g} to {needed[-1] * SAFETY:.2g} /Mpc{model.beyond}"
        )


def of_errors(models: Indices, errors: Errors, names: list[str], grid: Estimator) -> list[Finding]:
    """The spectra whose errors are above the tolerance. TE is as doubtful as E."""
    too_large = np.maximum(errors.at_ends, errors.within).max(axis=-1) > grid.tolerance
    fields = {name: max(SPECTRA[name]) for name in names}
    return [
        Finding(int(models[i]), name, _explain(errors.of((i, field)), name, grid))
        for name, field in fields.items()
        for i in np.flatnonzero(too_large[:, field])
    ]


def _explain(errors: Errors, name: str, grid: Estimator) -> Doubt:
    """The size and the main cause of one spectrum's errors, each of which runs over the probes."""
    sizes = {cause: values.max() for cause, values in errors._asdict().items()}
    if errors.at_ends.max() > grid.tolerance:  # then the other errors follow from that one
        del sizes["extrapolated"], sizes["unresolved"]
    k, dense = grid.multipoles.grid.k, grid.multipoles.grid.dense
    remedy = f"Smooth it above k = {k[dense]:.2g} /Mpc" if grid.fine else "Call response again"
    why = CAUSES[max(sizes, key=sizes.__getitem__)].format(
        low=k[0], high=k[-1], end=grid.multipoles.k[-1], remedy=remedy
    )
    if errors.at_ends.max() > FATAL:
        return Doubt(True, f"primordial is too steep for {name.upper()}: {why}")
    total, ell = np.sum(errors, axis=0), grid.ell
    size = f"{total.max():.1%} at ℓ = {ell[total.argmax()]}"
    if (sound := ell[ell > ell[total > grid.tolerance].max()]).size:
        size += f" (under {grid.tolerance:.1%} from ℓ = {sound[0]} up)"
    return Doubt(False, f"with this primordial, {name.upper()} may be off by {size}: {why}")


def of_fit(models: Indices, power: Array, fit: Fit | None, grid: Estimator) -> list[Finding]:
    """The models that are steeper than the fit's over any stretch of k that matters.

    What matters to a flat P_T counts too, since a model may have cut just that away.
    """
    if fit is None:
        return []
    found, usual = [], grid.span(np.ones_like(grid.multipoles.k))
    for model, values in zip(models, power, strict=True):
        own = grid.span(values)
        span = slice(min(own.start, usual.start), max(own.stop, usual.stop))
        log_k, log_power = np.log(grid.multipoles.k[span]), np.log(values[span] + TINY)
        # Each row falls wherever P_T rises, or falls, no faster than the fit's.
        excess = np.array([log_power, -log_power]) - fit.tilt * log_k
        gained = excess - np.minimum.accumulate(excess, axis=1)
        row, last = np.unravel_index(gained.argmax(), gained.shape)
        if gained[row, last] > FIT_SLACK:
            first = excess[row, :last].argmin()
            tilt = (log_power[last] - log_power[first]) / (log_k[last] - log_k[first])
            low, high = np.exp(log_k[[first, last]])
            where = f"a mean tilt of {tilt:.2g} from k = {low:.3g} to {high:.3g} /Mpc"
            found.append(Finding(int(model), ALL, Doubt(False, fit.warning.format(where))))
    return found


def report_one(findings: list[Finding], model: Primordial, spectra: int) -> dict[str, Doubt]:
    """Voice what concerns all ``spectra`` of a model. The rest waits until a spectrum is read."""
    doubts = {finding.spectrum: finding.doubt for finding in findings}
    if general := doubts.pop(ALL, None):
        general.voice()
    if len(doubts) == spectra:  # none is sound, so say so now; a warning goes before a refusal
        doubts.pop(min(doubts, key=doubts.__getitem__)).voice(f"{model.description}: ")
    return doubts


def report_batch(findings: list[Finding]) -> None:
    """Refuse the first model that has no value, or warn of the first of each kind in doubt."""
    if fatal := [finding for finding in findings if finding.doubt.fatal]:
        min(fatal).doubt.voice(f"model {min(fatal).model}: ")
    for spectrum in sorted({finding.spectrum for finding in findings}):
        alike = [finding for finding in findings if finding.spectrum == spectrum]
        min(alike).doubt.voice(f"model {min(alike).model} ({len(alike)} in all are in doubt): ")
