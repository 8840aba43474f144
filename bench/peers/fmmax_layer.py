"""One patterned layer between two media by fmmax's Fourier modal method (RCWA), in its default Jones formulation.

It reads a list of {problem, terms, pixels}, of which the problem is one of diffract's in p light. The time is that of
the processor, and leaves out the compilation, the pixels and the vector field.
"""

import json
import sys
import time
from typing import Any

import fmmax
import jax
import jax.numpy as jnp
import numpy as np
from numpy.typing import NDArray

jax.config.update("jax_enable_x64", True)

Json = dict[str, Any]
Array = NDArray[np.float64]
FINER = 4


def mask(inclusion: Json, lattice: Array, counts: tuple[int, int]) -> Array:
    """1 in the inclusion's pixels, which have its area. Blended pixels would cost a phase error of first order."""
    u, v = ((np.arange(FINER * count) + 0.5) / (FINER * count) for count in counts)
    inside = np.zeros((u.size, v.size), bool)
    for du, dv in np.ndindex(2, 2):
        point = (u[:, None] - du) * complex(*lattice[0]) + (v - dv) * complex(*lattice[1])
        point *= np.exp(-1j * np.radians(inclusion.get("rotation", 0)))
        if inclusion["shape"] == "cylinder":
            inside |= abs(point) < inclusion["radius"]
        else:
            width, length = inclusion.get("size") or (inclusion["width"], np.inf)
            inside |= (abs(point.real) < width / 2) & (abs(point.imag) < length / 2)
    shares = inside.reshape(counts[0], FINER, counts[1], FINER).mean(axis=(1, 3))
    ranks = np.argsort(np.argsort(-shares, axis=None)).reshape(counts)
    return (ranks < round(shares.sum())).astype(float)


@jax.jit
def scatter(
    bloch: jax.Array,
    vectors: fmmax.LatticeVectors,
    expansion: fmmax.Expansion,
    eps: list[jax.Array],
    field: tuple[jax.Array, jax.Array],
    thickness: jax.Array,
    incident: jax.Array,
) -> tuple[jax.Array, ...]:
    """The reflected and the transmitted powers of the orders, and the tangential fields of order 0.

    Lengths are in wavelengths.
    """
    above, layer, below = (
        fmmax.eigensolve_isotropic_media(jnp.ones(1), bloch, vectors, each, expansion, lambda *_: field) for each in eps
    )
    matrix = fmmax.stack_s_matrix([above, layer, below], [jnp.zeros(()), thickness, jnp.zeros(())])
    count = expansion.num_terms
    wave = jnp.zeros((len(bloch), 2 * count, 1), complex).at[:, jnp.array([0, count]), 0].set(incident)
    reflected, transmitted, none = matrix.s21 @ wave, matrix.s11 @ wave, jnp.zeros_like(wave)
    arriving, leaving = fmmax.amplitude_poynting_flux(wave, reflected, above)
    passing, _ = fmmax.amplitude_poynting_flux(transmitted, none, below)
    powers = [(it[:, :count, 0] + it[:, count:, 0]) / arriving.sum(axis=1) for it in (-leaving, passing)]
    fields = [
        jnp.stack(fmmax.fields_from_wave_amplitudes(*it)[0][:2], axis=-1)[:, 0, 0]
        for it in ((wave, none, above), (none, reflected, above), (transmitted, none, below))
    ]
    return *powers, *fields


def solve(problem: Json, terms: int, pixels: int) -> Json:
    (layer,), (wavelength,), period, light = (problem[key] for key in ("layers", "wavelengths", "period", "light"))
    (inclusion,), is_grating = layer["inclusions"], np.isscalar(period)
    lattice = np.diag([period, period]) if is_grating else np.diag(period) if np.ndim(period) == 1 else np.array(period)
    vectors = fmmax.LatticeVectors(*jnp.asarray(lattice / wavelength))
    if is_grating:
        expansion = fmmax.Expansion(np.array([(m, 0) for m in sorted(range(-(terms // 2), terms // 2 + 1), key=abs)]))
    else:
        expansion = fmmax.generate_expansion(vectors, terms, fmmax.Truncation.CIRCULAR)
    share = jnp.asarray(mask(inclusion, lattice, (pixels, 1 if is_grating else pixels)))
    scheme = fmmax.vector.VECTOR_FIELD_SCHEMES["jones_direct_fourier"]
    field = [it[None] for it in jax.jit(scheme)(share, expansion, vectors)]
    theta, phi = np.radians(np.atleast_1d(light.get("theta", 0))), np.radians(light.get("phi", 0))
    along = np.array([np.cos(phi), np.sin(phi)])
    pattern = layer["material"] ** 2 + share * (inclusion["material"] ** 2 - layer["material"] ** 2)
    eps = [jnp.asarray(it, complex)[None] for it in (np.ones((1, 1)), pattern, np.full((1, 1), problem["below"] ** 2))]
    # Its amplitudes in a uniform medium are those of H.
    incident = jnp.asarray([-along[1], along[0]], complex)
    blochs = [jnp.asarray(2 * np.pi * np.sin(it) * along)[None] for it in theta]
    thickness = jnp.asarray(layer["thickness"] / wavelength)
    arguments = (vectors, expansion, eps, field, thickness, incident)
    compiled, seconds = scatter.lower(blochs[0], *arguments).compile(), []
    while len(seconds) < 5 and sum(seconds) < 0.6:
        start = time.process_time()
        reflectance, transmittance, *fields = map(np.concatenate, zip(*(compiled(it, *arguments) for it in blochs)))
        seconds.append(time.process_time() - start)
    # The tangential field of order 0 over the incident one, along the plane of incidence, under exp(+j w t).
    ratios = [((it @ along) / (fields[0] @ along)).conj() for it in fields[1:]]
    return {
        "seconds": min(seconds),
        "terms": expansion.num_terms,
        "orders": expansion.basis_coefficients.tolist(),
        "reflectance": reflectance.tolist(),
        "transmittance": transmittance.tolist(),
        "reflected": [[it.real, it.imag] for it in ratios[0]],
        "transmitted": [[it.real, it.imag] for it in ratios[1]],
    }


if __name__ == "__main__":
    print(json.dumps({"results": [solve(**job) for job in json.load(sys.stdin)]}))
