"""The spectrum of a sphere by NGSolve: curved high-order edge elements, a radial PML and its sparse Cholesky.

With E = E_inc + u and E_inc = x exp(ikz), it solves curl curl u - k² eps u = k² (eps - 1) E_inc.
The defaults are tuned for the least time to a relative error of 1e-3 on a 40 nm silver sphere from 300 to 700 nm.
Run it with a Python that has requirements.txt installed. peer.py describes the input and the output.
"""

import os
import time
from collections.abc import Callable
from typing import Any

# Set before the imports: OpenBLAS's own threads would fight NGSolve's for the cores, and double the time.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

import ngsolve as ng
import numpy as np
from netgen import occ
from netgen.meshing import MeshingParameters
from ngsolve.krylovspace import CGSolver
from numpy.typing import NDArray
from peer import SphereJob, print_result, read_job, with_defaults

Settings = dict[str, Any]
Solver = Callable[[float, complex, ng.BaseVector, ng.BaseVector], None]  # k, eps, load, solution
Spectrum = tuple[list[float], list[float], int]  # absorption and scattering in nm², and the number of unknowns

OUTSIDE_PML = ng.dx("particle|air", bonus_intorder=2)
IN_PML = ng.dx("pml", bonus_intorder=2)

# Lengths are in radii of the sphere.
QUARTER: Settings = {
    "symmetry": True,  # a quarter of space between an electric and a magnetic wall, or all of it
    "order": 4,
    "firstKind": False,  # whether to leave out the gradients of the highest degree
    "reuseSteps": 4,  # factorize anew once CG takes more steps than this; 0 factorizes at every wavelength
    "cgTolerance": 1e-4,
    "meshSize": 1.0,  # the largest in the sphere
    "curvatureSafety": 1.2,  # Netgen's elements per radius of curvature
    "grading": 0.9,
    "shells": [2.0, 4.0],  # concentric surfaces of the mesh; the last one is the outer wall
    "pmlStart": 1.0,  # the sphere's surface or one of the shells
    "pmlStretch": [2.0, 10.0],  # r becomes r + stretch * depth^power, with depth from 0 to 1
    "pmlPower": 2,
    "azimuths": 1,  # of the far field, per quadrant. The pattern of a sphere is a + b cos 2φ, so one at 45° gives its mean
}
WHOLE: Settings = QUARTER | {
    "symmetry": False,
    "reuseSteps": 12,
    "cgTolerance": 4e-5,
    "meshSize": 0.7,
    "curvatureSafety": 0.9,
    "pmlStretch": [2.0, 10.4],
}


def mesh_around(particle: occ.TopoDS_Shape, settings: Settings, small_cells: tuple[dict[str, float], ...] = ()) -> ng.Mesh:
    """The particle within the shells. Each of `small_cells` limits the size h at a point x, y, z."""
    radii = settings["shells"]
    balls = [occ.Sphere((0, 0, 0), radius) for radius in radii]
    balls[-1].faces.name = "electric"
    solids = [particle, *(outer - inner for inner, outer in zip([particle, *balls], balls))]
    if settings["symmetry"]:
        far = 2 * radii[-1]
        quadrant = occ.Box((0, 0, -far), (far, far, far))
        quadrant.faces.Min(occ.X).name = "electric"  # the magnetic wall, y = 0, is the natural condition
        solids = [solid * quadrant for solid in solids]
    solids[0].solids.name = "particle"
    for solid, radius in zip(solids[1:], radii):
        solid.solids.name = "air" if radius <= settings["pmlStart"] else "pml"
    solids[0].solids.maxh = settings["meshSize"]
    sizes = MeshingParameters(curvaturesafety=settings["curvatureSafety"], grading=settings["grading"], segmentsperedge=0.3)
    for cell in small_cells:
        sizes.RestrictH(**cell)
    mesh = ng.Mesh(occ.OCCGeometry(occ.Glue(solids)).GenerateMesh(sizes))
    mesh.Curve(settings["order"])
    return mesh


def pml_tensors(settings: Settings) -> tuple[ng.CoefficientFunction, ng.CoefficientFunction]:
    """The medium eps = mu that stands for the complex stretch of r, and its inverse. Neither depends on k."""
    position = ng.CF((ng.x, ng.y, ng.z))
    r = ng.Norm(position)
    thickness = settings["shells"][-1] - settings["pmlStart"]
    depth = (r - settings["pmlStart"]) / thickness
    depth = ng.IfPos(depth, depth, 0)
    stretch, power = ng.ParameterC(complex(*settings["pmlStretch"])), settings["pmlPower"]
    slope = 1 + stretch * power / thickness * depth ** (power - 1)
    ratio = 1 + stretch * depth**power / r
    radial = ng.OuterProduct(position, position) / (r * r)
    along = ratio * ratio / slope
    across = ng.Id(3) - radial
    return (along * radial + slope * across).Compile(), (1 / along * radial + 1 / slope * across).Compile()


def reusing_solver(space: ng.FESpace, settings: Settings) -> Solver:
    """Assembles three matrices once, and adds them up at each wavelength. That is faster than static condensation."""
    u, v = space.TnT()
    medium, inverse = pml_tensors(settings)
    # Each part is integrated over the whole mesh, so that all three have one sparsity pattern.
    inside = space.mesh.MaterialCF({"particle": 1}, default=0)
    parts = [ng.BilinearForm(space, symmetric=True, symmetric_storage=True) for _ in range(3)]
    parts[0] += ng.curl(u) * ng.curl(v) * OUTSIDE_PML + inverse * ng.curl(u) * ng.curl(v) * IN_PML
    parts[1] += (1 - inside) * u * v * OUTSIDE_PML + medium * u * v * IN_PML
    parts[2] += inside * u * v * ng.dx(bonus_intorder=2)
    solve = summing_solver([part.Assemble().mat for part in parts], space, settings)
    return lambda k, eps, load, solution: solve([1, -k * k, -k * k * eps], load, solution)


def summing_solver(
    matrices: list[ng.BaseMatrix], space: ng.FESpace, settings: Settings
) -> Callable[[list[complex], ng.BaseVector, ng.BaseVector], None]:
    """Solves with weighted sums of matrices of one pattern. The factors of one sum precondition CG, while they pay."""
    matrix = matrices[0].CreateMatrix()
    factors, is_stale = None, True

    def solve(weights: list[complex], load: ng.BaseVector, solution: ng.BaseVector) -> None:
        nonlocal factors, is_stale
        terms = [weight * part.AsVector() for weight, part in zip(weights, matrices, strict=True)]
        matrix.AsVector().data = sum(terms[1:], terms[0])
        if not is_stale:
            # The previous solution is the first guess, and the tolerance is relative to the whole solution.
            size = abs(ng.InnerProduct(solution, load, conjugate=False)) ** 0.5
            most = 2 * settings["reuseSteps"]
            cg = CGSolver(matrix, factors, conjugate=False, atol=settings["cgTolerance"] * size, maxiter=most)
            cg.Solve(load, solution, initialize=False)
            is_stale = cg.iterations > settings["reuseSteps"]
            if cg.iterations < most:
                return
        factors = factorize(matrix, space.FreeDofs(), factors)
        solution.data = factors * load
        is_stale = settings["reuseSteps"] == 0

    return solve


def factorize(matrix: ng.BaseMatrix, free: ng.BitArray, former: ng.BaseMatrix | None) -> ng.BaseMatrix:
    if former is None:
        return matrix.Inverse(free, inverse="sparsecholesky")
    former.Update()  # keeps the ordering and the symbolic factorization
    return former


class ParticleQuadrature:
    """Cross sections as volume integrals over the sphere, which converge faster than fluxes do."""

    def __init__(self, mesh: ng.Mesh, settings: Settings) -> None:
        rule = ng.IntegrationRule(ng.TET, 2 * settings["order"] + 1)
        self.points = mesh.MapToAllElements(rule, mesh.Materials("particle"))
        self.positions = ng.CF((ng.x, ng.y, ng.z))(self.points)
        volumes = np.abs(ng.Det(ng.specialcf.JacobianMatrix(3))(self.points)).ravel()
        self.is_quarter = settings["symmetry"]
        self.weights = volumes * np.resize(rule.weights, len(volumes)) * (4 if self.is_quarter else 1)
        cosines, weights = np.polynomial.legendre.leggauss(6)
        count = settings["azimuths"]
        phi, cosine = (grid.ravel() for grid in np.meshgrid((np.arange(count) + 0.5) * np.pi / 2 / count, cosines))
        sine = np.sqrt(1 - cosine**2)
        self.directions = np.column_stack([sine * np.cos(phi), sine * np.sin(phi), cosine])
        self.direction_weights = np.repeat(weights, count) / count

    def cross_sections(self, field: ng.CoefficientFunction, k: float, eps: complex) -> tuple[float, float]:
        values = field(self.points)
        absorption = k * eps.imag * self.weights @ np.sum(np.abs(values) ** 2, axis=1)
        moments = self.radiation_integrals(values * self.weights[:, None], k)
        pattern = np.sum(np.abs(np.cross(self.directions, moments)) ** 2, axis=1)
        scattering = k**4 * abs(eps - 1) ** 2 / (8 * np.pi) * self.direction_weights @ pattern
        return float(absorption), float(scattering)

    def radiation_integrals(self, weighted: NDArray[np.complex128], k: float) -> NDArray[np.complex128]:
        """∫ E exp(-ik n·r) dV for each direction n."""
        if not self.is_quarter:
            return np.exp(-1j * k * self.directions @ self.positions.T) @ weighted
        # Ex is even in x and y, Ey is odd in both, and Ez is odd in x alone.
        x, y, z = (k * np.outer(self.directions[:, axis], self.positions[:, axis]) for axis in range(3))
        phase, sin_x, cos_y = np.exp(-1j * z), np.sin(x), np.cos(y)
        kernels = (np.cos(x) * cos_y, -sin_x * np.sin(y), -1j * sin_x * cos_y)
        return np.column_stack([(kernel * phase) @ weighted[:, axis] for axis, kernel in enumerate(kernels)])


def compute_spectrum(job: SphereJob, settings: Settings, mesh: ng.Mesh) -> Spectrum:
    space = ng.HCurl(mesh, order=settings["order"], type1=settings["firstKind"], complex=True, dirichlet="electric")
    solve = reusing_solver(space, settings)
    quadrature = ParticleQuadrature(mesh, settings)
    wavenumber = ng.Parameter(0)
    incident = ng.CF((ng.exp(1j * wavenumber * ng.z), 0, 0))
    source = ng.LinearForm(incident * space.TestFunction() * ng.dx("particle", bonus_intorder=2))
    scattered = ng.GridFunction(space)
    absorption, scattering = [], []
    for wavelength, eps in zip(job.wavelengths, job.eps):
        k = 2 * np.pi * job.radius / wavelength
        wavenumber.Set(k)
        load = source.Assemble().vec
        load *= k * k * (eps - 1)
        solve(k, eps, load, scattered.vec)
        absorbed, radiated = quadrature.cross_sections(scattered + incident, k, eps)
        absorption.append(absorbed * job.radius**2)
        scattering.append(radiated * job.radius**2)
    return absorption, scattering, space.FreeDofs().NumSet()


def run_timed(job: SphereJob, defaults: Settings, solve: Callable[[SphereJob, Settings], Spectrum]) -> None:
    settings = with_defaults(job.settings, defaults)
    ng.SetNumThreads(job.threads)
    start = time.perf_counter()
    with ng.TaskManager():
        absorption, scattering, unknowns = solve(job, settings)
    print_result(absorption, scattering, time.perf_counter() - start, unknowns, settings)


def solve_sphere(job: SphereJob, settings: Settings) -> Spectrum:
    return compute_spectrum(job, settings, mesh_around(occ.Sphere((0, 0, 0), 1), settings))


def main() -> None:
    job = read_job()
    run_timed(job, QUARTER if job.settings.get("symmetry", True) else WHOLE, solve_sphere)


if __name__ == "__main__":
    main()
