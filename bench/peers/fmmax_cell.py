"""The particle cell by fmmax's Fourier modal method (RCWA), with the sphere as a staircase of discs.

JONES_DIRECT_FOURIER is its default vector formulation. The discs of the sphere's two halves are
alike, so each is solved once, and the vector field, which depends on the shape alone, is found once for all wavelengths.
"""

import fmmax
import jax
import jax.numpy as jnp
import numpy as np
from cell_peer import Cell, Powers, Settings, run
from numpy.typing import NDArray

jax.config.update("jax_enable_x64", True)

DEFAULTS: Settings = {"terms": 200, "slices": 12, "pixels": 256, "formulation": "jones_direct_fourier"}


def discs(cell: Cell, settings: Settings) -> tuple[list[NDArray[np.float64]], NDArray[np.float64]]:
    """The upper half's slices, at equal steps of latitude: each one's share of every pixel, and its thickness."""
    heights = cell.radius * np.cos(np.linspace(0, np.pi / 2, settings["slices"] // 2 + 1))
    top, bottom = heights[:-1], heights[1:]
    radii = np.sqrt(cell.radius**2 - (top**2 + top * bottom + bottom**2) / 3)  # of discs with the slices' volumes
    pixel = cell.period / settings["pixels"]
    axis = (np.arange(settings["pixels"]) + 0.5) * pixel - cell.period / 2
    distance = np.hypot(axis[:, None], axis)
    # A pixel is metal or not: a blend would pass through eps = 0, and resonate.
    return [(distance < radius).astype(float) for radius in radii], top - bottom


def formulation_for(share: NDArray[np.float64], expansion: fmmax.Expansion, vectors: fmmax.LatticeVectors, name: str) -> object:
    field = fmmax.vector.VECTOR_FIELD_SCHEMES[name](jnp.asarray(share), expansion, vectors)
    return lambda *_: field


def solve(cell: Cell, settings: Settings) -> tuple[Powers, int]:
    vectors = fmmax.LatticeVectors(u=cell.period * fmmax.X, v=cell.period * fmmax.Y)
    expansion = fmmax.generate_expansion(vectors, settings["terms"], fmmax.Truncation.CIRCULAR)
    shares, steps = discs(cell, settings)
    formulations = [formulation_for(share, expansion, vectors, settings["formulation"]) for share in shares]
    thicknesses = [jnp.asarray(float(value)) for value in (0, *steps, *steps[::-1], cell.gap, *cell.films, 0)]
    incident = jnp.zeros((2 * expansion.num_terms, 1), complex).at[0, 0].set(1)

    @jax.jit
    def powers_at(wavelength: jax.Array, eps: jax.Array) -> jax.Array:
        def modes(permittivity: jax.Array, formulation: object = fmmax.Formulation.FFT) -> fmmax.LayerSolveResult:
            return fmmax.eigensolve_isotropic_media(
                wavelength, jnp.zeros(2), vectors, permittivity, expansion, formulation
            )

        vacuum, *below = (modes(jnp.full((1, 1), medium, complex)) for medium in (1, *eps[1:]))
        half = [modes(1 + share * (eps[0] - 1), formulation) for share, formulation in zip(shares, formulations)]
        layers = [vacuum, *half, *half[::-1], vacuum, *below]
        # The sphere and the gap are one scattering matrix; only the layers beneath need their own amplitudes.
        first = len(layers) - len(below)
        above = fmmax.stack_s_matrix(layers[: first + 1], thicknesses[: first + 1])
        fluxes = []
        for number in range(first, len(layers)):
            if number > first:
                above = fmmax.append_layer(above, layers[number], thicknesses[number])
            beneath = fmmax.stack_s_matrix(layers[number:], thicknesses[number:])
            forward, backward = fmmax.layer_amplitudes_interior(above, beneath, incident, jnp.zeros_like(incident))
            at_top = fmmax.colocate_amplitudes(forward, backward, jnp.zeros(()), layers[number], thicknesses[number])
            fluxes.append(sum(jnp.sum(part) for part in fmmax.amplitude_poynting_flux(*at_top, layers[number])))
        arriving, leaving = (jnp.sum(part) for part in fmmax.amplitude_poynting_flux(incident, above.s21 @ incident, vacuum))
        return -jnp.diff(jnp.array([arriving, arriving + leaving, *fluxes, 0])) / arriving

    rows = zip(jnp.array(cell.wavelengths, float), jnp.array(cell.eps))
    return (powers_at(*row).tolist() for row in rows), 2 * expansion.num_terms


if __name__ == "__main__":
    run(DEFAULTS, solve)
