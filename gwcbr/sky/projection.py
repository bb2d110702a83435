"""From sources to the sky: the τ integral of Eq. (2.8), for all ℓ at once.

The integral is Δℓ(k) = ∫dτ S(k, τ) Jℓ(x), with x = k(τ_now − τ). The radial function is
known as a spline, Jℓ(x) = Σᵢ cℓᵢ B(x − xᵢ), so

    Δℓ(k) = Σᵢ cℓᵢ Wᵢ(k),    Wᵢ(k) = ∫dτ S(k, τ) B(x − xᵢ).

Each sample of the source adds to only six of the Wᵢ, whatever lmax is, and the sum
over i is one matrix product.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._checks import Array
from .._numerics.blas import product
from .._numerics.interpolation import spread
from ..interface import Sources
from . import radial, tau_grid

T, E, B = FIELDS = range(3)  # the first axis of Δℓ

# Wavenumbers share their times in blocks. A block's longest wave gets the nodes of its
# shortest, so kτ_now may grow in it by only this factor, plus this much:
BLOCK_GROWTH, BLOCK_SLACK = 1.9, 70
# A row costs as much as its kτ_now, plus a fixed part. A block should fit the processor's cache,
ROW_COST, BLOCK_COST = 400, 60_000
FEWEST_ROWS = 16  # but with fewer rows Python's overhead takes over
# These two keep lmax = 3071 under a gigabyte.
MOST_BYTES_WAITING = 1.5e8  # of W, before it is multiplied out
MOST_DOUBLES = 2e7  # a larger Δℓ is kept in single precision


class Block(NamedTuple):
    """The W of some wavenumbers."""

    rows: slice  # of k
    knots: range  # the i at which it is not zero
    W: list[Array]  # (k × knot), for temperature and for any polarization


def project(
    sources: Sources, k: Array, ell: tuple[int, ...], polarized: bool, accuracy: float, taper: bool
) -> Array:
    """Δℓ(k) of T, or of T, E and B, as (field × k × ℓ), so that Cℓ = (π/4) ∫dk/k P_T Δℓ²."""
    shape = len(FIELDS) if polarized else 1, k.size, len(ell)
    delta = np.zeros(shape, np.float32 if np.prod(shape) > MOST_DOUBLES else float)
    runs = list(blocks(k * sources.breaks[-1]))
    waiting = []
    for rows in runs:
        waiting.append(_integrate(sources, k, rows, accuracy, taper))
        held = sum(w.nbytes for block in waiting for w in block.W)
        if held > MOST_BYTES_WAITING or rows is runs[-1]:
            _multiply(waiting, ell, polarized, delta)
            waiting.clear()
    return delta


def blocks(phase: Array) -> Iterator[slice]:
    """Runs of the increasing ``phase`` = kτ_now that can share their times."""
    start = 0
    while start < phase.size:
        similar = int(np.searchsorted(phase, BLOCK_GROWTH * phase[start] + BLOCK_SLACK))
        affordable = max(int(BLOCK_COST / (phase[start] + ROW_COST)), FEWEST_ROWS)
        stop = min(similar, start + affordable)
        yield slice(start, stop)
        start = stop


def _integrate(sources: Sources, k: Array, rows: slice, accuracy: float, taper: bool) -> Block:
    """Wᵢ(k) for these rows."""
    tau, weight = tau_grid.times(sources.breaks, k[rows][-1], accuracy, taper)
    temperature, polarization = sources.at(rows, tau)
    values = [temperature] if polarization is None else [temperature, polarization]
    x = k[rows, None] * (sources.breaks[-1] - tau)
    W, first = spread(radial.position(x), values, weight)
    return Block(rows, range(first, first + W[0].shape[1]), W)


def _multiply(waiting: list[Block], ell: tuple[int, ...], polarized: bool, delta: Array) -> None:
    """Add Σᵢ cℓᵢ Wᵢ to ``delta``, for one part of the table of cℓᵢ after another."""
    for part, tables in radial.parts(ell, polarized, max(block.knots.stop for block in waiting)):
        for rows, knots, W in waiting:
            start, stop = max(knots.start, part.start), min(knots.stop, part.stop)
            if start >= stop:
                continue
            for field, table in enumerate(tables):
                w = W[0] if field == T else W[1]  # E and B share a source
                delta[field, rows] += product(
                    w[:, start - knots.start : stop - knots.start],
                    table[start - part.start : stop - part.start],
                )
