"""What the problems' notebooks provide must follow their settings."""

import numpy as np
from numpy.testing import assert_allclose


def problems_physics(low, high):
    for run in (low, high):
        assert run.N_end > run.efolds + 6  # room for a wave to start well inside the horizon


def problems_paper(low, high):
    for run in (low, high):
        assert run.truth.cosmo.h == run.cosmo.h == run.h


def problems_polarization(low, high):
    assert_allclose(low.tensors["bb"] / low.r, high.tensors["bb"] / high.r)
    assert_allclose(low.scalars["ee"], high.scalars["ee"])


def problems_search(low, high):
    assert_allclose(low.noise / low.depth**2, high.noise / high.depth**2)
    for run in (low, high):
        assert_allclose(run.modes.sum(), run.f_sky * (270**2 - 30**2))
    assert np.array_equal(low.waves, high.waves)
