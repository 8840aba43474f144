"""Spectra of a sphere, a rod or a dimer by NGSolve on the meridian plane. The job is that of ngsolve_particle.py.

With the polarisation along the axis z, E_inc = z exp(ikr cos φ) is a sum of harmonics cos mφ. Each is a problem in the
plane (r, z). A sphere is lit along its axis instead, which needs only m = 1, once for cos kz and once for sin kz.
The defaults give the reference spectra, which are good to 1e-7. The benchmarks hold the settings that are tuned for 1e-3.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import factorial

# First, because it sets the threads of OpenBLAS before NGSolve loads it.
from ngsolve_sphere import Settings, Spectrum, pml_tensors, run_timed, summing_solver

import ngsolve as ng
import numpy as np
from netgen import occ
from numpy.typing import NDArray
from peer import SphereJob, read_job

DEFAULTS: Settings = {
    "shape": None,
    "centre": None,
    "order": 5,
    "harmonics": 4,  # the share of harmonic m is about (kr / 2)^2m / m!², over the enhancement of the resonance
    "surfaceSize": 0.2,
    "meshSize": 1.7,
    "grading": 0.5,
    "reuseSteps": 0,
    "cgTolerance": 1e-4,
    "shells": [5.0, 15.0],
    "pmlStart": 5.0,
    "pmlStretch": [30.0, 120.0],
    "pmlPower": 3,
}
R = ng.x


def build_mesh(settings: Settings) -> ng.Mesh:
    """The quadrant r, z > 0. z = 0 is an electric wall, or else a magnetic one."""
    (inner, outer), centre = settings["shells"], settings["centre"]
    particle = occ.Circle((0, centre), 1).Face()
    if settings["shape"] == "rod":
        particle += occ.Rectangle(1, centre).Face()
    particle.edges.maxh = settings["surfaceSize"]
    air, space = (occ.Circle((0, 0), radius).Face() for radius in (inner, outer))
    quadrant = occ.Rectangle(2 * outer, 2 * outer).Face()
    quadrant.edges.Min(occ.Y).name = "electric"
    faces = {"particle": particle * quadrant, "air": (air - particle) * quadrant, "pml": (space - air) * quadrant}
    for name, face in faces.items():
        face.faces.name = name
    mesh = ng.Mesh(occ.OCCGeometry(occ.Glue(list(faces.values())), dim=2).GenerateMesh(maxh=settings["meshSize"], grading=settings["grading"]))
    mesh.Curve(settings["order"] + 1)
    return mesh


def field_and_curl(m: int, e: ng.CoefficientFunction, psi: ng.CoefficientFunction) -> tuple[ng.CoefficientFunction, ...]:
    """The r, z and φ components. With E_φ = ψ and (E_r, E_z) = (r e - ∇(rψ)) / m, nothing is singular on the axis."""
    if m == 0:
        return ng.CF((e[0], e[1], psi)), ng.CF((0, 0, -ng.curl(e)))
    along = (R * e - R * ng.grad(psi) - ng.CF((psi, 0))) / m
    return ng.CF((along[0], along[1], psi)), ng.CF((-e[1], e[0], -(R * ng.curl(e) + e[1]) / m))


@dataclass(frozen=True)
class Harmonic:
    """A part of E_inc: `direction` times a power series in k and `coordinate`."""

    m: int
    wall: str
    direction: tuple[int, int, int]
    coordinate: ng.CoefficientFunction
    powers: range
    coefficient: Callable[[int], float]  # of each term in turn
    weight: float  # both halves in z, the integral over φ, and the square of its amplitude


def harmonics(settings: Settings) -> list[Harmonic]:
    def along_axis(first: int, wall: str) -> Harmonic:
        taylor = lambda j: (-1) ** j / factorial(first + 2 * j)
        return Harmonic(1, wall, (1, 0, -1), ng.y, range(first, 12, 2), taylor, 2 * np.pi)

    def across_axis(m: int) -> Harmonic:
        bessel = lambda j: (-1) ** j / 2 ** (m + 2 * j) / factorial(j) / factorial(j + m)
        return Harmonic(m, "electric", (0, 1, 0), R, range(m, m + 12, 2), bessel, 4 * np.pi * (2 if m else 1))

    if settings["shape"] == "sphere":
        return [along_axis(0, ""), along_axis(1, "electric")]
    return [across_axis(m) for m in range(settings["harmonics"])]


def solve_harmonic(part: Harmonic, job: SphereJob, settings: Settings, mesh: ng.Mesh) -> tuple[NDArray[np.float64], int]:
    """Its absorption and extinction at each wavelength, in squared radii, and its number of unknowns."""
    options = {"complex": True, "dirichlet": part.wall}
    # For m = 0 the field has no part along φ, so that space is the smallest there is.
    around = {"order": settings["order"] + 1} if part.m else {"order": 1, "definedon": "particle"}
    space = ng.HCurl(mesh, order=settings["order"], **options) * ng.H1(mesh, **around, **options)
    (u, curl_u), (v, curl_v) = (field_and_curl(part.m, *functions) for functions in space.TnT())
    medium, inverse = pml_tensors(settings)
    inside, dx = mesh.MaterialCF({"particle": 1}, default=0), ng.dx(bonus_intorder=4)
    in_particle = ng.dx("particle", bonus_intorder=4)
    integrands = (inverse * curl_u * curl_v, medium * u * v, inside * u * v)
    forms = (ng.BilinearForm((R * it).Compile() * dx, symmetric=True, symmetric_storage=True) for it in integrands)
    matrices = [form.Assemble().mat for form in forms]
    solve = summing_solver(matrices, space, settings)
    # By the power series, the loads and the norm of E_inc are assembled once.
    terms = [ng.CF(part.direction) * part.coordinate**n * part.coefficient(j) for j, n in enumerate(part.powers)]
    loads = np.array([ng.LinearForm(R * term * v * in_particle).Assemble().vec.FV().NumPy().copy() for term in terms])
    products = ng.CF(tuple(R * a * b for a in terms for b in terms)).Compile()
    moments = np.reshape(ng.Integrate(products, mesh, order=12, definedon=mesh.Materials("particle")), (len(terms), -1))
    solution, rows = ng.GridFunction(space).vec, []
    load, image = solution.CreateVector(), solution.CreateVector()
    for wavelength, eps in zip(job.wavelengths, job.eps):
        k = 2 * np.pi * job.radius / wavelength
        series = k ** np.array(part.powers)
        load.FV().NumPy()[:] = k * k * (eps - 1) * (series @ loads)
        solve([1, -k * k, -k * k * (eps - 1)], load, solution)
        image.data = matrices[2] * solution
        x, incident = solution.FV().NumPy(), series @ moments @ series
        overlap = x @ (series @ loads)
        energy = np.vdot(x, image.FV().NumPy()).real + 2 * overlap.real + incident
        rows.append([k * eps.imag * energy, k * ((eps - 1) * (overlap + incident)).imag])
    return np.array(rows) * part.weight, space.FreeDofs().NumSet()


def solve_harmonics(job: SphereJob, settings: Settings) -> Spectrum:
    mesh = build_mesh(settings)
    powers, unknowns = zip(*(solve_harmonic(part, job, settings, mesh) for part in harmonics(settings)))
    absorption, extinction = sum(powers).T * job.radius**2
    return absorption.tolist(), (extinction - absorption).tolist(), max(unknowns)


if __name__ == "__main__":
    run_timed(read_job(), DEFAULTS, solve_harmonics)
