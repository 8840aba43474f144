"""The particle cell by NGSolve: curved high-order edge elements in a quarter of the cell, and its sparse Cholesky.

The total field, along x, lies between two electric and two magnetic walls. Only the zeroth order propagates in vacuum,
so an impedance condition is exact for it, and needs no PML. The defaults are tuned for the least time to 1e-3.
"""

from cell_peer import Cell, Powers, Settings, run
from ngsolve_sphere import summing_solver  # Before NGSolve and NumPy, since it sets OpenBLAS's threads.

import ngsolve as ng
import numpy as np
from netgen import occ

DEFAULTS: Settings = {
    "order": 5,
    "firstKind": True,  # whether to leave out the gradients of the highest degree
    "reuseSteps": 16,  # factorize anew once CG takes more steps than this; 0 factorizes at every wavelength
    "cgTolerance": 3e-4,
    "headroom": 180,  # of vacuum above the sphere, in nm
    "substrate": 0,  # the depth that is meshed above its impedance condition
    "sphereSize": 45,  # the largest cell, in nm
    "filmSize": 90,
    "curvatureSafety": 1.2,  # Netgen's elements per radius of curvature
    "grading": 0.4,
}


def quarter_mesh(cell: Cell, settings: Settings) -> ng.Mesh:
    """Region 0 is the sphere, and then come the films and the substrate, as in `eps`."""
    half = cell.period / 2
    slab = lambda top, bottom: occ.Box((0, 0, bottom), (half, half, top))
    vacuum = slab(cell.radius + settings["headroom"], -cell.radius - cell.gap)
    ball = occ.Sphere((0, 0, 0), cell.radius)
    faces = -cell.radius - cell.gap - np.cumsum([0, *cell.films, settings["substrate"]])
    solids = [ball * vacuum, *(slab(top, bottom) for top, bottom in zip(faces, faces[1:]) if bottom < top)]
    for number, solid in enumerate(solids):
        solid.solids.name = f"region{number}"
        solid.solids.maxh = settings["filmSize" if number else "sphereSize"]
    shape = occ.Glue([*solids, vacuum - ball])
    for face in shape.faces:
        if min(face.center.x, half - face.center.x) < 1e-6:
            face.name = "electric"
    shape.faces.Max(occ.Z).name, shape.faces.Min(occ.Z).name = "top", "bottom"
    sizes = {"curvaturesafety": settings["curvatureSafety"], "grading": settings["grading"], "segmentsperedge": 0.3}
    mesh = ng.Mesh(occ.OCCGeometry(shape).GenerateMesh(**sizes))
    mesh.Curve(settings["order"])
    return mesh


def spectrum(cell: Cell, settings: Settings) -> tuple[Powers, int]:
    mesh = quarter_mesh(cell, settings)
    space = ng.HCurl(mesh, order=settings["order"], type1=settings["firstKind"], complex=True, dirichlet="electric")
    u, v = space.TnT()

    def assembled(term: ng.comp.SumOfIntegrals) -> ng.BaseMatrix:
        form = ng.BilinearForm(space, symmetric=True, symmetric_storage=True, check_unused=False)
        # A cheap term of nothing over the whole mesh gives all the matrices one sparsity pattern.
        form += term + ng.Parameter(0) * u * v * ng.dx(intrules={ng.TET: ng.IntegrationRule(ng.TET, 0)})
        return form.Assemble().mat

    regions = range(len(cell.films) + 2)
    volume = lambda name: ng.dx(name, bonus_intorder=2 if name in ("default", "region0") else 0)
    matrices = [
        assembled(ng.curl(u) * ng.curl(v) * ng.dx(bonus_intorder=2)),
        assembled(u * v * volume("default")),
        *(assembled(u.Trace() * v.Trace() * ng.ds(name)) for name in ("top", "bottom")),
        *(assembled(u * v * volume(f"region{number}")) for number in regions),
    ]
    solve = summing_solver(matrices, space, settings)
    along_x = ng.LinearForm(v.Trace()[0] * ng.ds("top")).Assemble().vec
    load, field, product = (along_x.CreateVector() for _ in range(3))
    area, powers = cell.period**2 / 4, []

    def squared(matrix: ng.BaseMatrix) -> float:
        product.data = matrix * field
        return ng.InnerProduct(product, field).real / area

    for wavelength, eps in zip(cell.wavelengths, cell.eps):
        k, index = 2 * np.pi / wavelength, complex(np.sqrt(eps[-1]))
        load.data = -2j * k * along_x
        solve([1, -k * k, -1j * k, -1j * k * index, *(-k * k * medium for medium in eps)], load, field)
        absorbed = [k * medium.imag * squared(matrix) for medium, matrix in zip(eps, matrices[4:])]
        absorbed[-1] += index.real * squared(matrices[3])
        powers.append([abs(ng.InnerProduct(field, along_x, conjugate=False) / area - 1) ** 2, *absorbed])
    return powers, space.FreeDofs().NumSet()


def solve_cell(cell: Cell, settings: Settings) -> tuple[Powers, int]:
    ng.SetNumThreads(cell.threads)
    with ng.TaskManager():
        return spectrum(cell, settings)


if __name__ == "__main__":
    run(DEFAULTS, solve_cell)
