"""How a P_T with oscillations, spikes or steps is noticed, sampled and summed.

On the quick grid a P_T is only inspected: its *roughness* is its distance from a smooth curve.

On a fine grid it is integrated. Δℓ(k) is smooth where P_T is not: it oscillates no faster
than cos kτ_now, so its values on the dense grid fix it everywhere. It is interpolated to a
few *subnodes* in each step, which is close enough for a spline to follow Δℓ². P_T is sampled
as finely as it needs, and is spread on to the subnodes just as the projection spreads a source.
Elsewhere each node takes the mean of P_T over its cell.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline
from scipy.ndimage import spline_filter1d

from ..._checks import Array
from ..._numerics import TINY, interpolation
from ..._numerics.blas import product
from ...inflation.primordial import Primordial, evaluate
from ..multipoles import NORM, SPECTRA, Multipoles

PER_EFOLD = 1024  # P_T is looked at on a lattice this fine: only a narrower spike can go unseen
RUN = 128  # lattice points from one knot of the smooth curve to the next, as on the quick grid
SIDE = 2  # over a run, that curve is the polynomial through its ends and so many knots each side
SMOOTH_CURVE = interpolation.polynomial(np.arange(-SIDE, SIDE + 2.0), np.arange(RUN) / RUN)
BLUR = np.ones(3) / 3  # over runs, so that a grid node beside a feature feels it

PER_STEP = 16  # samples in each step of the dense grid, to see a P_T in step with Δℓ²
STRAIGHT = 1e-3  # a piece is halved until its middle is this near its chord,
NARROWEST = 1e-9  # or it is this narrow in ln k, at a step,
MOST_PIECES = 200_000  # or there are so many that P_T is noise, which they average well

SUBNODES = 4  # in each step of the dense grid
EDGE = 17  # nodes on each side that the interpolation to them uses
INSET = EDGE + 8  # the subnodes stand for the dense grid less this much, for their spline to fade
STEPS = 32  # are interpolated at a time
TO_SUBNODES = interpolation.sinc(STEPS, SUBNODES, EDGE)


class Samples(NamedTuple):
    """What the k integral takes from a P_T. For many, the first axis of each is the model."""

    power: Array  # at each k, or on a fine grid its mean about each k
    roughness: Array  # at each k: by how much ``power`` may fail to stand for P_T
    weights: Array  # at each subnode of a fine grid, or zeros if ``power`` will do

    def of(self, models: NDArray[np.bool_]) -> "Samples":
        return Samples(*(values[models] for values in self))


def measure(models: list[Primordial], multipoles: Multipoles, fine: bool) -> Samples:
    """The samples of each model, for the quick grid or a ``fine`` one."""
    no_weights, rows = np.zeros(subnode_count(multipoles) if fine else 0), []
    for model in models:
        power = multipoles.sample(model)
        if model.featureless:
            rows.append(Samples(power, np.zeros_like(power), no_weights))
        elif fine:
            rows.append(weigh(model, power, multipoles))
        else:
            rows.append(Samples(power, roughness(model, multipoles), no_weights))
    return Samples(*map(np.array, zip(*rows, strict=True)))


def subnode_count(multipoles: Multipoles) -> int:
    """How many subnodes a fine grid has."""
    return SUBNODES * (multipoles.grid.dense - 2 * EDGE)


def roughness(model: Primordial, multipoles: Multipoles) -> Array:
    """Near each k, the mean distance of P_T from the smooth curve."""
    log_k, k = _lattice(multipoles.k[0], multipoles.k[-1])
    power = model.sample(k, needed=multipoles.grid.k[-1])
    inner = slice(SIDE, -SIDE)  # the runs that have enough knots on each side
    runs, centres = power[:-1].reshape(-1, RUN)[inner], log_k[RUN // 2 :: RUN][inner]
    smooth = sliding_window_view(power[::RUN], len(SMOOTH_CURVE)) @ SMOOTH_CURVE
    miss = abs(runs - smooth).mean(axis=1)
    if model.points is not None:  # a table can hide a spike between those of the lattice
        points = np.log(model.points)
        widths = np.gradient(points)
        unseen = abs(evaluate(model, model.points) - np.interp(points, log_k, power)) * widths
        close = (widths < 2 / PER_EFOLD) & (points > centres[0])
        run = np.searchsorted(centres, points[close])
        miss += np.bincount(run, unseen[close], centres.size + 1)[:-1] * PER_EFOLD / RUN
    return np.interp(np.log(multipoles.k), centres, np.convolve(miss, BLUR, "same"))


@lru_cache(maxsize=4)
def _lattice(low: float, high: float) -> tuple[Array, Array]:
    """ln k and k between two wavenumbers, in a whole number of runs."""
    first, last = np.log([low, high]) * PER_EFOLD / RUN
    log_k = np.arange(RUN * np.ceil(first), RUN * np.floor(last) + 1) / PER_EFOLD
    return log_k, np.exp(log_k)


def weigh(model: Primordial, at_nodes: Array, multipoles: Multipoles) -> Samples:
    """The samples for a fine grid, of a P_T whose values at its k are ``at_nodes``."""
    grid, log_k = multipoles.grid, np.log(multipoles.k)
    index, dense_log_k = np.arange(grid.dense), log_k[: grid.dense]

    # Each node has a cell, except that the two modes of a pair share one.
    opens_cell = np.ones(log_k.size, bool)
    opens_cell[grid.dense + 1 : grid.k.size : 2] = False
    walls = ((log_k[:-1] + log_k[1:]) / 2)[opens_cell[1:]]

    lattice, _ = _lattice(multipoles.k[0], multipoles.k[-1])
    edges = [walls, lattice, CubicSpline(index, dense_log_k)(np.arange(0, index[-1], 1 / PER_STEP))]
    if model.points is not None:
        edges.append(np.log(model.points).clip(log_k[0], log_k[-1]))
    centre, width, mean = _pieces(model, np.unique(np.concatenate(edges)), grid.k[-1])

    cell = np.searchsorted(walls, centre)
    power = (np.bincount(cell, mean * width) / np.bincount(cell, width))[opens_cell.cumsum() - 1]
    rough = abs(power - at_nodes)
    rough[INSET : grid.dense - INSET] = 0  # there the subnodes resolve all

    inside = (cell >= INSET) & (cell < grid.dense - INSET)
    subnode = SUBNODES * (CubicSpline(dense_log_k, index)(centre[inside]) - EDGE)
    (W,), first = interpolation.spread(subnode[None], [mean[inside]], width[inside])
    weights = np.zeros(subnode_count(multipoles))
    weights[first : first + W.size] = NORM * W.ravel()
    return Samples(power, rough, spline_filter1d(weights, interpolation.SPLINE_DEGREE))


def _pieces(model: Primordial, edges: Array, needed: float) -> tuple[Array, Array, Array]:
    """Halve intervals of ln k until P_T is straight in each: their centres, widths and means."""
    power = model.sample(np.exp(edges), needed)
    centre, width, left, right = (edges[1:] + edges[:-1]) / 2, np.diff(edges), power[:-1], power[1:]
    pieces = []
    while centre.size:
        middle, chord = model.sample(np.exp(centre), needed), (left + right) / 2
        bent = (abs(middle - chord) > STRAIGHT * chord + TINY) & (width > NARROWEST)
        if bent.sum() >= MOST_PIECES:
            bent[:] = False
        pieces.append(np.array([centre, width, (2 * middle + chord) / 3])[:, ~bent])  # Simpson
        half = width[bent] / 2
        centre = np.append(centre[bent] - half / 2, centre[bent] + half / 2)
        width = np.tile(half, 2)
        left, right = np.append(left[bent], middle[bent]), np.append(middle[bent], right[bent])
    centre, width, mean = np.hstack(pieces)
    return centre, width, mean


def spectra(multipoles: Multipoles, name: str, samples: Samples) -> Array:
    """Cℓ on a fine grid, as (model × ℓ)."""
    weighted, power = samples.weights.any(axis=1), samples.power.copy()
    power[weighted, INSET : multipoles.grid.dense - INSET] = 0  # the subnodes take over
    cl = multipoles.integrate(power, name)
    if weighted.any():
        for step in range(0, subnode_count(multipoles) // SUBNODES, STEPS):
            weights = samples.weights[weighted, SUBNODES * step : SUBNODES * (step + STEPS)]
            fields = multipoles.delta[SPECTRA[name], step : step + STEPS + 2 * EDGE]
            a, b = (product(TO_SUBNODES[: weights.shape[1]], field) for field in fields)
            cl[weighted] += product(weights, a * b)
    return multipoles.expand(cl if name == "te" else np.maximum(cl, 0))
