"""Remake scalars.txt, the spectra of density perturbations, with CAMB (the `camb` extra)."""

from pathlib import Path

import camb
import numpy as np

from gwcbr import PLANCK_2018

A_S, N_S = 2.1e-9, 0.9649
ELL = np.r_[2:30, 30:300:5, 300:1501:10, 1520:3501:20]


def main() -> None:
    c = PLANCK_2018
    parameters = camb.set_params(
        H0=100 * c.h,
        ombh2=c.Omega_b * c.h**2,
        omch2=(c.Omega_m - c.Omega_b) * c.h**2,
        tau=c.tau_reio,
        TCMB=c.T_cmb,
        nnu=c.N_eff,
        YHe=c.Y_He,
        mnu=0,
        As=A_S,
        ns=N_S,
        lmax=4500,
        lens_potential_accuracy=2,  # large-angle B modes come from lensing on small angles
    )
    results = camb.get_results(parameters)
    lensed = results.get_lensed_scalar_cls(ELL[-1], CMB_unit="muK")
    unlensed_ee = results.get_unlensed_scalar_cls(ELL[-1], CMB_unit="muK")[:, 1]
    deflection = results.get_lens_potential_cls(ELL[-1])[:, 0]
    np.savetxt(
        Path(__file__).with_name("scalars.txt"),
        np.column_stack([ELL, lensed[ELL], unlensed_ee[ELL], deflection[ELL]]),
        fmt=["%d"] + ["%.4g"] * 6,
        header=f"Spectra of density perturbations, from CAMB {camb.__version__}, for\n"
        f"gwcbr.PLANCK_2018, A_s = {A_S} and n_s = {N_S}. Made by make_scalars.py.\n"
        "Lensed TT EE BB TE and unlensed EE, as ell(ell+1)C_ell/2pi in microkelvin squared,\n"
        "and the same for the deflection by lensing, in radians squared.\n"
        "ell TT EE BB TE unlensed_EE deflection",
    )


if __name__ == "__main__":
    main()
