"""What theory says of delensing with the EB quadratic estimator. It needs spectra, and no map."""

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, number

__all__ = ["Delensing"]

ARCMIN = np.radians(1 / 60)
HIGHEST_ELL = 3000  # of the modes that the estimator uses


class Delensing:
    """The filters, the noise and the gain, for a map of some depth (μK arcmin) and beam (arcmin).

    ``ee`` and ``bb`` are the lensed Cℓ in μK², and ``pp`` is that of φ, with no factors of ℓ. They
    and the results are indexed by ℓ. The B modes below ``lowest_B`` are kept out of the estimator.
    """

    def __init__(
        self,
        ee: ArrayLike,
        bb: ArrayLike,
        pp: ArrayLike,
        *,
        depth: float,
        fwhm: float = 3,
        lowest_B: int = 200,
    ) -> None:
        number("depth", depth, 0.01, 1000)
        number("fwhm", fwhm, 0, 30)
        number("lowest_B", lowest_B, 2, 2000)
        self.ell = ell = np.arange(HIGHEST_ELL + 1)
        ee, bb, pp = _spectrum("ee", ee), _spectrum("bb", bb), _spectrum("pp", pp)

        # Wide limits, which catch other units and Dℓ. Our sky has about 6 μK, 0.4 μK and 2.5′.
        to_variance = (2 * ell + 1) / (4 * np.pi)
        deflection = np.sqrt(to_variance @ (ell * (ell + 1) * pp)) / ARCMIN
        number("ee must be Cℓ in μK², so its rms", np.sqrt(to_variance @ ee), 2, 20)
        number("bb must be Cℓ in μK², so its rms", np.sqrt(to_variance @ bb), 0.01, 2)
        number("pp must be Cℓ of φ, so its deflection in arcmin", deflection, 0.2, 20)

        self.noise = (depth * ARCMIN) ** 2 * np.exp(ell * (ell + 1) * (fwhm * ARCMIN / 2.355) ** 2)
        self.filter_E = ee / (ee + self.noise)  # the Wiener filter
        self.filter_B = (ell >= lowest_B) / (bb + self.noise)  # the inverse variance
        self.noise_phi = self._reconstruction_noise(self.filter_E * ee)
        self.rho2 = pp / (pp + self.noise_phi)  # also the Wiener filter of φ
        removed = np.average(self.filter_E * self.rho2, weights=ell**5.0 * ee * pp)
        self.A_L = 1 - removed

    def _reconstruction_noise(self, known_ee: Array) -> Array:
        """Sum over the pairs of an E wave and a B wave at a few L, and interpolate."""
        step, angles, samples = 10, 64, 40  # in E's multipole, on a half turn, and in L
        ell_E = self.ell[step // 2 :: step, None]
        wave_E = ell_E * np.exp(1j * np.pi * (np.arange(angles) + 0.5) / angles)  # x + iy

        def noise(L: float) -> float:  # the lens's wave lies along x
            wave_B = wave_E + L
            coupling = L * wave_E.real * np.sin(2 * np.angle(wave_E / wave_B))
            weight_B = np.interp(abs(wave_B), self.ell, self.filter_B, right=0)
            in_ring = np.mean(coupling**2 * known_ee[ell_E] * weight_B, axis=1)
            return float(2 * np.pi / np.sum(step * ell_E.ravel() * in_ring))

        few_L = np.geomspace(2, HIGHEST_ELL, samples)
        log_noise = np.log([noise(L) for L in few_L])
        return np.exp(np.interp(np.log(self.ell.clip(2)), np.log(few_L), log_noise))


def _spectrum(name: str, cl: ArrayLike) -> Array:
    cl = np.asarray(cl, dtype=float)
    if cl.ndim != 1 or len(cl) <= HIGHEST_ELL:
        raise ValueError(f"{name} must run from ℓ = 0 to {HIGHEST_ELL}, got the shape {cl.shape}")
    if not (np.isfinite(cl).all() and min(cl[2:]) > 0):
        raise ValueError(f"{name} must be finite and positive from ℓ = 2, got {cl}")
    return cl[: HIGHEST_ELL + 1]
