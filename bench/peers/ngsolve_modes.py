"""The modes of a rod in a band by NGSolve's Arnoldi solver, on the meridian plane or in a quarter of space.

The metal makes the problem nonlinear in k. At a fixed k it is linear in eps: (S - k² M) x = (eps - 1) k² M_particle x. One
Arnoldi solve in the middle of the band gives each mode's eps, and so a first k. Further ones follow it to its root by the secant
method. The job has the rod's `radius`, a `band` of wavelengths in the medium, `minQ`, `tolerance`, and eps over the medium's as
`constant` and `oscillators` (strength, frequency, damping), in units of the medium's k per nm.
"""

import json
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any

# First, because it sets the threads of OpenBLAS before NGSolve loads it.
from ngsolve_sphere import Settings, mesh_around, pml_tensors

import ngsolve as ng
import ngsolve_meridian as meridian
import numpy as np
from netgen import occ
from ngsolve_particle import TUNED
from peer import peak_bytes, with_defaults

# The space, and S, M and M_particle on it.
Sector = tuple[ng.FESpace, list[ng.BaseMatrix]]


def assembled(space: ng.FESpace, fields: Callable[..., Any], weight: Any, settings: Settings) -> Sector:
    (u, curl_u), (v, curl_v) = (fields(functions) for functions in space.TnT())
    (medium, inverse), inside = pml_tensors(settings), space.mesh.MaterialCF({"particle": 1}, default=0)
    integrands = (inverse * curl_u * curl_v, medium * u * v, inside * u * v)
    forms = (ng.BilinearForm((weight * it).Compile() * ng.dx(bonus_intorder=2), symmetric=True) for it in integrands)
    return space, [form.Assemble().mat for form in forms]


def on_meridian(settings: Settings) -> Iterator[Sector]:
    """Both parities in z of m = 0 and 1. No higher m has a mode in the benchmark's band."""
    mesh, order = meridian.build_mesh(settings), settings["order"]
    for m, wall in [(0, "electric"), (0, ""), (1, "electric"), (1, "")]:
        options = {"complex": True, "dirichlet": wall}
        around = {"order": order + 1} if m else {"order": 1, "definedon": "particle"}
        space = ng.HCurl(mesh, order=order, **options) * ng.H1(mesh, **around, **options)
        yield assembled(space, lambda functions: meridian.field_and_curl(m, *functions), meridian.R, settings)


def in_quarter(settings: Settings) -> Iterator[Sector]:
    """Only the one parity of four that has the mode."""
    particle = occ.Sphere((settings["centre"], 0, 0), 1) + occ.Cylinder((0, 0, 0), occ.X, r=1, h=settings["centre"])
    particle.faces.maxh = settings["surfaceSize"]
    space = ng.HCurl(mesh_around(particle, settings), order=settings["order"], complex=True, dirichlet="electric")
    yield assembled(space, lambda u: (u, ng.curl(u)), 1, settings)


def arnoldi(sector: Sector, k: complex, eps: complex, count: int) -> list[complex]:
    """The permittivities nearest to `eps` at which there is a mode of the wavenumber k."""
    space, (stiffness, mass, inside) = sector
    left = stiffness.CreateMatrix()
    left.AsVector().data = (1 / k**2) * stiffness.AsVector() - mass.AsVector()
    vectors = ng.GridFunction(space, multidim=count).vecs
    found = ng.ArnoldiSolver(left, inside, space.FreeDofs(), list(vectors), eps - 1, inverse="sparsecholesky")
    return sorted((1 + value for value in found), key=lambda value: abs(value - eps))


def secant(function: Callable[[complex], complex], points: list[tuple[complex, complex]], tolerance: float) -> complex:
    for _ in range(30):
        (a, at_a), (b, at_b) = points[-2:]
        k = b - at_b * (b - a) / (at_b - at_a)
        if abs(k - b) < tolerance * abs(k):
            return k
        points.append((k, function(k)))
    return complex("nan")


def modes_of(sector: Sector, job: dict[str, Any]) -> Iterator[complex]:
    """Their k, in units of the inverse radius."""
    high, low = (2 * np.pi * job["radius"] / wavelength for wavelength in job["band"])

    def eps(k: complex) -> complex:
        k /= job["radius"]
        return job["constant"] + sum(s / (w * w - k * k - 1j * g * k) for s, w, g in job["oscillators"])

    def is_wanted(k: complex, margin: float) -> bool:
        return low / margin < k.real < high * margin and 0 < -2 * job["minQ"] * k.imag < k.real * margin

    middle = complex((low + high) / 2)
    for value in arnoldi(sector, middle, eps(middle), 4):
        if not eps(low / 1.1).real < value.real < eps(high * 1.1).real:
            continue
        guess = secant(lambda k: eps(k) - value, [(k, eps(k) - value) for k in (low, middle)], 1e-6)
        if is_wanted(guess, 1.1):
            misfit = lambda k: eps(k) - arnoldi(sector, k, eps(k), 2)[0]
            k = secant(misfit, [(middle, eps(middle) - value), (guess, misfit(guess))], 3 * job["tolerance"])
            if is_wanted(k, 1.0):
                yield k


def main() -> None:
    job = json.load(sys.stdin)
    sectors, defaults = (on_meridian, meridian.DEFAULTS) if job["meridian"] else (in_quarter, TUNED["rod"])
    settings = with_defaults(job["settings"], defaults)
    ng.SetNumThreads(job["threads"])
    start, modes, unknowns = time.perf_counter(), [], 0
    with ng.TaskManager():
        for sector in sectors(settings):
            unknowns = max(unknowns, sector[0].FreeDofs().NumSet())
            modes += [{"wavelength": 2 * np.pi * job["radius"] / k.real, "q": -k.real / k.imag / 2} for k in modes_of(sector, job)]
    print(json.dumps({"modes": modes, "seconds": time.perf_counter() - start, "unknowns": unknowns, "peakBytes": peak_bytes()}))


if __name__ == "__main__":
    main()
