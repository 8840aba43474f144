"""The particle cell by treams: Mie's T-matrix, its lattice sums, and plane waves between the array and the films."""

import numpy as np
import treams
from cell_peer import Cell, Powers, Settings, run
from numpy.typing import NDArray

Array = NDArray[np.complex128]

DEFAULTS: Settings = {"degree": 7, "orders": 8}  # of the multipoles; the radius of the disc of plane waves


def films_response(cell: Cell, k: float, eps: list[complex], waves: treams.PlaneWaveBasisByComp) -> tuple[Array, Array]:
    """Per wave of unit amplitude at the films' top: its reflection, and the flux into each film and the substrate."""

    def normal_and_admittance(medium: complex) -> tuple[Array, Array]:
        normal = np.sqrt(medium * k * k - waves.kx**2 - waves.ky**2 + 0j)
        return normal, normal / np.where(waves.pol == 1, medium, 1)

    admittances, passages = [normal_and_admittance(eps[-1])[1]], []
    for thickness, medium in zip(cell.films[::-1], eps[-2::-1], strict=True):
        normal, own = normal_and_admittance(medium)
        echo, phase = (own - admittances[0]) / (own + admittances[0]), np.exp(1j * normal * thickness)
        passages.insert(0, phase * (1 + echo) / (1 + echo * phase**2))
        admittances.insert(0, own * (1 - echo * phase**2) / (1 + echo * phase**2))
    vacuum = normal_and_admittance(1)[1]
    reflection = (vacuum - admittances[0]) / (vacuum + admittances[0])
    fields = np.cumprod([1 + reflection, *passages], axis=0)
    return reflection, np.abs(fields) ** 2 * np.real(admittances) / k


def solve(cell: Cell, settings: Settings) -> tuple[Powers, int]:
    treams.config.POLTYPE = "parity"
    lattice = treams.Lattice.square(cell.period)
    waves = treams.PlaneWaveBasisByComp.diffr_orders([0, 0], lattice, (settings["orders"] + 0.01) * 2 * np.pi / cell.period)
    incident = ((waves.kx == 0) & (waves.ky == 0) & (waves.pol == 0)).astype(complex)
    powers = []
    for wavelength, (metal, *others) in zip(cell.wavelengths, cell.eps):
        k = 2 * np.pi / wavelength
        sphere = treams.TMatrix.sphere(settings["degree"], k, cell.radius, [metal, 1], poltype="parity")
        array = treams.SMatrices.from_array(sphere.latticeinteraction.solve(lattice, [0, 0]), waves)
        (up_up, down_up), (up_down, down_down) = ([np.asarray(array[i, j]) for j in range(2)] for i in range(2))
        reflection, fluxes = films_response(cell, k, others, waves)
        normal = np.sqrt(k * k - waves.kx**2 - waves.ky**2 + 0j)
        descent = np.exp(1j * normal * (cell.radius + cell.gap))
        echo = reflection * descent**2
        down = np.linalg.solve(np.eye(len(waves)) - up_down * echo, down_down @ incident)
        reflectance = np.abs(down_up @ incident + up_up @ (echo * down)) ** 2 @ normal.real / k
        entering = fluxes @ np.abs(descent * down) ** 2
        powers.append([reflectance, *-np.diff([1 - reflectance, *entering, 0])])
    return powers, len(sphere)


if __name__ == "__main__":
    run(DEFAULTS, solve)
