"""The spectrum of a sphere that rests on a half-space, by smuthi's multipoles and Sommerfeld integrals.

The light comes from above along the normal, so only |m| = 1 is needed. The defaults are tuned for the least time to a
relative error of 1e-3 on a 40 nm gold sphere on glass. `smuthiPython` of support.mjs installs what it needs.
"""

import contextlib
import io
import time
import warnings
from typing import Any

import numpy as np
from peer import SphereJob, print_result, read_job, with_defaults

# smuthi warns on import that it has no T-matrices but those of spheres.
warnings.simplefilter("ignore")

from smuthi.initial_field import PlaneWave
from smuthi.layers import LayerSystem
from smuthi.particles import Sphere
from smuthi.postprocessing.far_field import extinction_cross_section, total_scattering_cross_section
from smuthi.simulation import Simulation

DEFAULTS: dict[str, Any] = {
    "index": 1.52,
    "degree": 7,
    "reach": 1.5,  # where the contour ends, in units of degree / (k radius)
    "depth": 0.2,  # of the contour under the branch points, and its step there, as effective indices
    "step": 0.03,
    "tailPoints": 50,
    "angles": 40,  # polar ones, between each two of the poles, the horizon and the critical angle
}


def contour(k: float, radius: float, settings: dict[str, Any]) -> np.ndarray:
    """In-plane wavenumbers: fine steps around the branch points, and coarse ones along the evanescent tail."""
    end = settings["index"] + 2 * settings["depth"]
    along = np.linspace(0, 1, round(end / settings["step"]))
    detour = end * along - 1j * settings["depth"] * np.sin(np.pi * along)
    tail = np.linspace(0, 1, settings["tailPoints"])[1:] ** 2 * settings["reach"] * settings["degree"] / (k * radius)
    return k * np.concatenate([detour, end + tail])


def polar_angles(settings: dict[str, Any]) -> np.ndarray:
    """Closer together toward the critical angle, where the pattern has a square root. At it smuthi divides by zero."""
    share, critical = np.linspace(0, 1, settings["angles"]), np.pi - np.arcsin((1 - 1e-9) / settings["index"])
    beyond = critical - (critical - np.pi / 2 - 1e-6) * share[::-1] ** 2
    return np.concatenate([share * (np.pi / 2 - 1e-6), beyond, (critical + (np.pi - critical) * share**2)[1:]])


def cross_sections(radius: float, wavelength: float, eps: complex, settings: dict[str, Any]) -> tuple[float, float]:
    """Absorption and scattering."""
    sphere = Sphere([0, 0, radius], np.sqrt(eps), radius, l_max=settings["degree"], m_max=1)
    simulation = Simulation(
        LayerSystem([0, 0], [settings["index"], 1]),
        [sphere],
        PlaneWave(wavelength, polar_angle=np.pi, azimuthal_angle=0, polarization=0),
        k_parallel=contour(2 * np.pi / wavelength, radius, settings),
        log_to_terminal=False,
        check_circumscribing_spheres=False,
        do_sanity_check=False,
    )
    simulation.run()
    # The pattern is a + b cos 2φ, which three steps integrate exactly.
    azimuths = np.linspace(0, 2 * np.pi, 4)
    scattering = total_scattering_cross_section(simulation, polar_angles=polar_angles(settings), azimuthal_angles=azimuths)
    return float(np.real(extinction_cross_section(simulation) - scattering)), float(np.real(scattering))


def spectrum(job: SphereJob, settings: dict[str, Any]) -> tuple[list[tuple[float, float]], float]:
    """The cross sections, and the seconds that they take. A first solve, in which numba compiles, is not timed."""
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        cross_sections(job.radius, 1.01 * job.wavelengths[0], job.eps[0], settings)
        start = time.perf_counter()
        rows = [cross_sections(job.radius, *sample, settings) for sample in zip(job.wavelengths, job.eps)]
        return rows, time.perf_counter() - start


def main() -> None:
    job = read_job()
    settings = with_defaults(job.settings, DEFAULTS)
    rows, seconds = spectrum(job, settings)
    absorption, scattering = (list(column) for column in zip(*rows))
    print()  # smuthi leaves its last line open
    print_result(absorption, scattering, seconds, 6 * settings["degree"], settings)


if __name__ == "__main__":
    main()
