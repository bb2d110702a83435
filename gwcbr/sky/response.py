"""The way in: `spectrum`, and the `Response` that holds all of it that is independent of P_T."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from .. import _checks
from .._changes import check_assignment
from .._checks import Array
from .._compat import pickles
from .._errstate import ours
from .._progress import announced
from .._values import owns
from ..cosmology import Cosmology
from ..inflation.power_law import Parameters, PowerLaw, parameters
from ..inflation.primordial import Primordial, PrimordialLike, as_primordial, from_parameters
from . import ell_grid, family
from .catalog import MethodLike, as_method, names_another
from .k_grid import KGrid
from .multipoles import NORM, Multipoles, Problem, compute
from .refinement import Finding, Refinement, report_batch, report_one, settle
from .result import Spectrum, pick

LMAX = 3071  # 3·nside − 1 for nside = 1024
MOST_WORK = 2000  # time grows as accuracy³ × lmax², so accuracy × lmax is held below this,
ALWAYS_ALLOWED = 2  # but this accuracy can be had at any lmax, to check a result
MODELS = 100  # of a batch at a time, so that it needs little more memory than its result
ALL_AT_HAND = (list, tuple, np.ndarray)  # reading one item changes no other
_INNER = ("_cosmo", "_problem", "_quick", "_every_ell", "_refinement")  # of a Response


@announced
def spectrum(
    cosmo: Cosmology,
    method: MethodLike = "approximate",
    lmax: int = 300,
    primordial: PrimordialLike = None,
    *,
    accuracy: float = 1,
) -> Spectrum:
    """The tensor spectrum, Cℓ = (π/4) (ℓ+2)!/(ℓ−2)! ∫dk/k P_T (∫dτ ḣ jℓ(x)/x²)².

    This is Eq. (2.7), with x = k(τ_now − τ) and A² = P_T/16π.

    Parameters
    ----------
    cosmo
        The background.
    method
        A name in ``METHODS``, a method object, or a function ḣ(cosmo, k, tau).
    lmax
        The last multipole: 2 to 3071.
    primordial
        A function P_T(k) of k in 1/Mpc, or a table ``(k, P_T)``.
        The default is P_T = 1. Oscillations, bumps and steps are integrated to 0.5%, but
        a function's spike may go unseen if it is narrower than 0.1% in k.
    accuracy
        Refines every grid and widens the range of k by this factor, from 1 to 5
        (less for ``boltzmann`` or a large lmax). The default is converged to 0.1%,
        or 0.3% for ``boltzmann`` and the polarization of ``closed-form``.
    """
    _checks.instance("cosmo", cosmo, Cosmology)
    model = as_primordial(primordial, cosmo.h)  # refuse a bad one before the work
    return response(cosmo, method, lmax, accuracy=accuracy).spectrum(model)


@announced
@ours
def response(
    cosmo: Cosmology, method: MethodLike = "approximate", lmax: int = 300, *, accuracy: float = 1
) -> "Response":
    """All of a spectrum that is independent of inflation. Arguments as for :func:`spectrum`."""
    _checks.instance("cosmo", cosmo, Cosmology)
    method = as_method(method)
    needs = method.needs(cosmo)
    if not 0 <= needs.start < cosmo.tau_now:
        raise ValueError(f"start must be from 0 to before {cosmo.tau_now:.6g}, got {needs.start}")
    lmax = _checks.integer("lmax", lmax, ell_grid.FIRST, LMAX)
    most = min(needs.most_accuracy, max(ALWAYS_ALLOWED, MOST_WORK / lmax))
    accuracy = _checks.number("accuracy", accuracy, 1, most, f" at lmax = {lmax}")
    for caveat in method.caveats(cosmo, lmax, accuracy):
        _checks.warn(caveat)

    problem = Problem(cosmo, method, lmax, accuracy)
    if not needs.trusted:
        problem = settle(problem)
    return Response(cosmo, repr(method), problem, compute(problem))


@owns("ell", "k")
class Response:
    """How the sky responds to each wavenumber. Made by :func:`response`.

    A P_T that has features, or is steep, needs finer grids. They are made when first
    needed, and kept.

    Attributes
    ----------
    cosmo : Cosmology
    method : str
        A description of the method, with which its spectra are labelled.
    ell, k : ndarray
        The multipoles 0 … lmax, and the grid of wavenumbers in 1/Mpc.
    """

    # Pickles of release 2 pass these four arguments. Without a problem, no other grid can be made.
    def __init__(self, cosmo: Cosmology, method: str, problem: Problem | None, quick: Multipoles):
        self._cosmo, self._problem, self._quick, self._every_ell = cosmo, problem, quick, quick
        self._refinement = Refinement(cosmo, problem, quick)
        self.method = method
        # For the caller alone, who may assign to them.
        self.cosmo, self.ell, self.k = cosmo, np.arange(quick.ell[-1] + 1), quick.grid.k

    def __setattr__(self, name: str, value: object) -> None:
        if name == "cosmo":
            check_assignment(self, name, value, "Call gwcbr.response again")
        problem = vars(self).get("_problem")
        if name == "method" and problem and names_another(value, problem.method):
            _checks.warn(f"method = {value!r} only labels this Response. Call gwcbr.response again")
        super().__setattr__(name, value)

    def __repr__(self) -> str:
        return f"Response({self._cosmo}, method={self.method}, lmax={self._quick.ell[-1]})"

    def spectrum(self, primordial: PrimordialLike = None) -> Spectrum:
        """The spectrum of one primordial P_T(k). See :func:`gwcbr.spectrum`."""
        model = as_primordial(primordial, self._cosmo.h)
        # A sampler calls this many times, and the sum of our own P_T is too quick to need a timer.
        summed = self._sum if model.fixed else announced(self._sum)
        spectra, findings = summed([model], self._quick.spectra)
        doubts = report_one(findings, model, len(spectra))
        cl = {name: rows[0] for name, rows in spectra.items()}
        return Spectrum(self._cosmo, self.method, model.description, cl, doubts)

    @ours
    def _sum(
        self, models: list[Primordial], names: Iterable[str]
    ) -> tuple[dict[str, Array], list[Finding]]:
        """Each spectrum as (model × ℓ): the sum on the quick grid, mended where it must be."""
        quick = self._quick
        power = np.array([quick.sample(model) for model in models])
        with np.errstate(over="ignore", invalid="ignore"):  # a sum that overflows is refused
            spectra = {name: quick.expand(quick.integrate(power, name)) for name in names}
            return spectra, self._refinement.improve(spectra, models)

    def batch(self, primordials: Iterable[PrimordialLike] | PowerLaw, which: str = "tt") -> Array:
        """Raw Cℓ of many primordial spectra, as a (model × ℓ) array.

        Pass a list of spectra or, fastest, one :class:`PowerLaw` with array parameters.
        From a generator, each function is used before the next is asked for.
        """
        pick(self._quick.spectra, which, self.method)
        if not isinstance(primordials, Iterable | PowerLaw):
            raise TypeError(f"primordials must be a list of spectra, got {primordials!r:.60}")
        laws: list[PowerLaw] = []  # these cannot change, so they can be gathered
        given = iter([primordials] if isinstance(primordials, PowerLaw) else primordials)
        for model in given:
            if type(model) is not PowerLaw:
                models = (as_primordial(m, self._cosmo.h) for m in chain(laws, [model], given))
                return self._each(models, which, lasting=isinstance(primordials, ALL_AT_HAND))
            laws.append(model)
        return self._power_laws(parameters(laws), which)

    @ours
    def _power_laws(self, laws: Parameters, which: str) -> Array:
        """A batch by the fast path, if the laws are gentle enough for it."""
        tilts = family.extremes(laws, self._quick.k)
        if tilts is not None and self._refinement.accepts(self._quick.k ** tilts[:, None]):
            return family.integrate(laws, self._quick, which)
        members = (from_parameters(Parameters(*law)) for law in zip(*laws, strict=True))
        return self._each(members, which, lasting=True)

    @announced
    def _each(self, models: Iterator[Primordial], which: str, lasting: bool) -> Array:
        """A batch by the plain way. Unless ``lasting``, the models are made as they are read."""
        findings: list[Finding] = []

        def rows() -> Iterator[Array]:
            for first, group in _groups(models, lasting):
                spectra, found = self._sum(group, [which])
                findings.extend(finding._replace(model=first + finding.model) for finding in found)
                if any(finding.doubt.fatal for finding in found):
                    return
                yield from spectra[which]

        row: np.dtype[Any] = np.dtype((float, self._quick.ell[-1] + 1))
        cl = np.fromiter(rows(), row)
        report_batch(findings)
        return cl

    @ours
    def kernel(self, which: str = "tt") -> Array:
        """dCℓ/d ln k for P_T = 1, as a (k × ℓ) array."""
        a, b = pick(self._quick.spectra, which, self.method)
        if not self._every_ell.has_every_ell:
            if self._problem is None:
                raise ValueError("kernel needs the method, which did not pickle: call response")
            self._every_ell = compute(replace(self._problem, every_ell=True))
        delta = self._every_ell.delta
        return ell_grid.from_zero(NORM * np.multiply(delta[a], delta[b], dtype=float))

    def __getstate__(self) -> pickles.State:
        quick, problem, settings = self._quick, self._problem, None
        if problem and pickles.can_pickle(problem.method):
            settings = {name: getattr(problem, name) for name in ("method", "accuracy", "taper")}
        return pickles.stamped(
            cosmo=self._cosmo,
            description=self.method,
            settings=settings,
            grid=vars(quick.grid),
            ell=quick.ell,
            delta=quick.delta,
            added=pickles.added(self, "cosmo", "method", "ell", "k", *_INNER),
        )

    @ours
    def __setstate__(self, state: pickles.State) -> None:
        state = pickles.opened(self, state, pickles.old_response)
        cosmo, ell, settings = state["cosmo"], state["ell"], state["settings"]
        problem = Problem(cosmo, lmax=ell[-1], **settings) if settings else None
        quick = Multipoles(KGrid(**state["grid"]), ell, state["delta"])
        Response.__init__(self, cosmo, state["description"], problem, quick)


def _groups(models: Iterator[Primordial], lasting: bool) -> Iterator[tuple[int, list[Primordial]]]:
    """Models to sum together, after the number of the first.

    Unless they are ``lasting``, asking for the next may change a reader's function: a
    generator's lambda sees its loop go on. So such a function ends its group.
    """
    first, group = 0, []
    for i, model in enumerate(models):
        group.append(replace(model, label=f"model {i}: "))
        if len(group) == MODELS or not (lasting or model.fixed):
            yield first, group
            first, group = i + 1, []
    if group:
        yield first, group
