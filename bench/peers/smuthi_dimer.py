"""Gives smuthi the particle of a .tmat.h5 file that oseen wrote, and finds the extinction of copies of it.

The job is that of treams_dimer.py, with a real polarisation, and has the `radius` of the sphere around the particle too.
"""

import contextlib
import io
import json
import sys
import warnings

import h5py
import numpy as np

# smuthi warns on import that it has no T-matrices but those of spheres.
warnings.simplefilter("ignore")

from smuthi.fields import multi_to_single_index
from smuthi.initial_field import PlaneWave
from smuthi.layers import LayerSystem
from smuthi.particles import Particle
from smuthi.simulation import Simulation


class FromFile(Particle):
    """smuthi's waves lack the sign of Condon and Shortley, and have the magnetic ones first."""

    def __init__(self, file: h5py.File, sample: int, radius: float, position: list[float]) -> None:
        degrees, orders = file["modes/l"][:], file["modes/m"][:]
        degree = int(degrees.max())
        super().__init__(position=position, l_max=degree, m_max=degree)
        is_electric = file["modes/polarization"].asstr()[:] == "electric"
        modes = zip(is_electric.tolist(), degrees.tolist(), orders.tolist())
        places = [multi_to_single_index(int(kind), l, m, degree, degree) for kind, l, m in modes]
        signs = (-1.0) ** np.maximum(orders, 0)
        self.matrix = np.zeros((len(places), len(places)), complex)
        self.matrix[np.ix_(places, places)] = signs[:, None] * file["tmatrix"][sample] * signs
        self.radius = radius

    def circumscribing_sphere_radius(self) -> float:
        return self.radius

    def compute_t_matrix(self, vacuum_wavelength: float, n_medium: complex) -> np.ndarray:
        return self.matrix


def extinction(job: dict, file: h5py.File, sample: int) -> float:
    """By the optical theorem, from the coefficients of the light and of the scattered field about each particle."""
    wavelength, index = file["vacuum_wavelength"][sample], np.sqrt(file["embedding/relative_permittivity"][sample])
    x, y, z = job["direction"]
    theta, phi = np.arccos(z), np.arctan2(y, x)
    units = [[-np.sin(phi), np.cos(phi), 0], [z * np.cos(phi), z * np.sin(phi), -np.sin(theta)]]
    light, scattered = 0, 0
    for kind, unit in enumerate(units):
        particles = [FromFile(file, sample, job["radius"], np.add(center, [0, 0, 500]).tolist()) for center in job["centers"]]
        share = np.dot(unit, [part[0] for part in job["polarization"]])
        wave = PlaneWave(wavelength, theta, phi, kind, amplitude=share)
        Simulation(LayerSystem([0, 0], [index, index]), particles, wave, log_to_terminal=False, do_sanity_check=False).run()
        light += np.concatenate([particle.initial_field.coefficients for particle in particles])
        scattered += np.concatenate([particle.scattered_field.coefficients for particle in particles])
    return float(-np.pi * np.vdot(light, scattered).real / (2 * np.pi * index / wavelength) ** 2)


def main() -> None:
    job = json.load(sys.stdin)
    with h5py.File(job["file"]) as file, contextlib.redirect_stdout(io.StringIO()):
        values = [extinction(job, file, sample) for sample in range(len(file["vacuum_wavelength"]))]
    print()  # smuthi leaves its last line open
    print(json.dumps({"extinction": values}))


if __name__ == "__main__":
    main()
