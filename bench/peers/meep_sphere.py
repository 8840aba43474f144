"""The spectrum of a sphere by Meep, in 3-D with two mirror planes, with a Drude-Lorentz fit to the given permittivity.

One pulse gives every wavelength. Cylindrical coordinates would be cheaper, but in Debian's Meep 1.25 their updates
for m = ±1 are faulty on the axis (fixed by Meep's pull requests 2382 and 2383), and spoil even a dielectric sphere.
Run it with a Python that has Meep and SciPy. peer.py describes the input and the output.
"""

import time

import meep as mp
import numpy as np
from meep_cell import NM, Reals, Scene, Settings, compute_spectrum, silence
from numpy.typing import NDArray
from peer import print_result, read_job, with_defaults
from scipy.optimize import least_squares

Complexes = NDArray[np.complex128]

# Lengths are in nm.
DEFAULTS: Settings = {
    "cellSize": 4.0,
    "gap": 32.0,  # from the sphere to the PML
    "pml": 60.0,
    "lorentzPoles": 3,
    "cutoff": 5.0,  # widths from its peak at which the pulse ends
    "decay": 1e-6,  # of |E|² beside the sphere, at which the run ends
}


def model_eps(parameters: Reals, frequencies: Reals) -> Complexes:
    """eps∞, a Drude term (ωp², γ) and Lorentz terms (σ, ω0, γ), in Meep's form."""
    eps_infinity, plasma_squared, damping = parameters[:3]
    eps = eps_infinity - plasma_squared / (frequencies * (frequencies + 1j * damping))
    for strength, resonance, width in parameters[3:].reshape(-1, 3):
        eps = eps + strength * resonance**2 / (resonance**2 - frequencies * (frequencies + 1j * width))
    return eps


def fit_model(frequencies: Reals, eps: Complexes, poles: int) -> Reals:
    """A passive fit, best of a few starts. It weighs eps by its effect on a small sphere, 1 / (eps + 2)."""
    top = frequencies.max()

    def misfit(parameters: Reals) -> Reals:
        difference = model_eps(parameters, frequencies) - eps
        # Absorption follows the loss, which is the far smaller part of a metal's eps.
        loss_scale = np.maximum(eps.imag, 1e-3 * np.abs(eps))
        return np.concatenate([difference.real / np.abs(eps + 2), difference.imag / loss_scale / 2])

    lower = [1, 0, 0, *[0, frequencies.min() / 2, top / 200] * poles]
    upper = [20, np.inf, top, *[20, 3 * top, top] * poles]
    random = np.random.default_rng(0)
    fits = []
    for _ in range(6):
        guesses = [(0.1, top * random.uniform(0.6, 1.2), top / 10) for _ in range(poles)]
        start = np.concatenate([[3, 5 * top**2, top / 200], *guesses])
        fits.append(least_squares(misfit, start, bounds=(lower, upper), x_scale="jac", max_nfev=100))
    return min(fits, key=lambda fit: fit.cost).x


def to_medium(parameters: Reals) -> mp.Medium:
    eps_infinity, plasma_squared, damping = parameters[:3]
    terms = [mp.DrudeSusceptibility(frequency=1, gamma=damping, sigma=plasma_squared)]
    for strength, resonance, width in parameters[3:].reshape(-1, 3):
        terms.append(mp.LorentzianSusceptibility(frequency=resonance, gamma=width, sigma=strength))
    return mp.Medium(epsilon=eps_infinity, E_susceptibilities=terms)


def main() -> None:
    job = read_job()
    settings = with_defaults(job.settings, DEFAULTS)
    silence()
    frequencies = 1 / (np.array(job.wavelengths) * NM)
    # A user fits a material once, so the fit is not timed.
    parameters = fit_model(frequencies, np.array(job.eps), settings["lorentzPoles"])
    start = time.perf_counter()
    sphere = mp.Sphere(job.radius * NM, material=to_medium(parameters))
    spectrum = compute_spectrum(Scene([sphere], sphere.radius, frequencies, settings))
    seconds = time.perf_counter() - start
    # Debian's serial build of Meep uses one thread, whatever the job asks.
    facts = {"threads": 1}
    absorption, scattering = spectrum.absorption.tolist(), spectrum.scattering.tolist()
    print_result(absorption, scattering, seconds, spectrum.unknowns, settings | facts)


if __name__ == "__main__":
    main()
