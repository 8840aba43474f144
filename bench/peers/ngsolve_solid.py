"""The spectrum of a rod or a bowtie on glass by NGSolve, lit from above, with the solvers of ngsolve_sphere.py.

A quarter of a ball is meshed. Its radial PML leaves the plane of the glass as it is. The job's radius is the unit of the
matrices' lengths, and the settings are in nm. Both cross sections are integrals over the particle.
"""

# First, because it sets the threads of OpenBLAS before NGSolve loads it.
from ngsolve_sphere import IN_PML, OUTSIDE_PML, Settings, Spectrum, pml_tensors, run_timed, summing_solver

import ngsolve as ng
import numpy as np
from netgen import occ
from netgen.meshing import MeshingParameters
from peer import SphereJob, read_job

DEFAULTS: Settings = {
    "particle": None,  # as oseen takes it: a rod along x, or the prism on the positive side of x
    "glass": 1.52,
    "order": 3,
    "firstKind": False,
    "reuseSteps": 6,
    "cgTolerance": 3e-4,
    "curvatureSafety": 1.0,
    "grading": 0.7,
    "surfaceSize": 25.0,
    "largest": 200.0,
    "shells": [220.0, 520.0],
    "pmlStretch": [200.0, 650.0],
    "pmlPower": 1,
}


def particle_of(given: Settings, unit: float) -> occ.TopoDS_Shape:
    height = given["center"][2] / unit
    if given["shape"] == "rod":
        radius, straight = given["radius"] / unit, (given["length"] / 2 - given["radius"]) / unit
        return occ.Sphere((straight, 0, height), radius) + occ.Cylinder((0, 0, height), occ.X, r=radius, h=straight)
    plane = occ.WorkPlane(occ.Axes((0, 0, height - given["height"] / 2 / unit), occ.Z, occ.X))
    first, *others = [(x / unit, y / unit) for x, y in given["vertices"]]
    plane.MoveTo(*first)
    for vertex in others:
        plane.LineTo(*vertex)
    prism = plane.Close().Face().Extrude(given["height"] / unit)
    prism = prism.MakeFillet([edge for edge in prism.edges if abs(edge.start[2] - edge.end[2]) > 1e-9], given["cornerRadius"] / unit)
    return prism.MakeFillet([edge for edge in prism.edges if abs(edge.start[2] - edge.end[2]) < 1e-9], given["rounding"] / unit)


def mesh_of(settings: Settings, unit: float) -> ng.Mesh:
    inner, outer = (occ.Sphere((0, 0, 0), radius / unit) for radius in settings["shells"])
    outer.faces.name = "electric"
    far, particle = 2 * settings["shells"][-1] / unit, particle_of(settings["particle"], unit)
    particle.faces.maxh = settings["surfaceSize"] / unit
    above, below = occ.Box((0, 0, 0), (far, far, far)), occ.Box((0, 0, -far), (far, far, 0))
    for half in (above, below):
        half.faces.Min(occ.X).name = "electric"  # the magnetic wall, y = 0, is the natural condition
    solids = [particle * above, (inner - particle) * above, inner * below, (outer - inner) * above, (outer - inner) * below]
    for solid, name in zip(solids, ["particle", "air", "air", "pml", "pml"]):
        solid.solids.name = name
    sizes = MeshingParameters(
        maxh=settings["largest"] / unit, curvaturesafety=settings["curvatureSafety"], grading=settings["grading"], segmentsperedge=0.3
    )
    mesh = ng.Mesh(occ.OCCGeometry(occ.Glue(solids)).GenerateMesh(sizes))
    mesh.Curve(settings["order"] + 1)
    return mesh


def solve_solid(job: SphereJob, settings: Settings) -> Spectrum:
    unit, glass, mesh = job.radius, settings["glass"], mesh_of(settings, job.radius)
    space = ng.HCurl(mesh, order=settings["order"], type1=settings["firstKind"], complex=True, dirichlet="electric")
    u, v = space.TnT()
    in_units = {key: [length / unit for length in settings[key]] for key in ("shells", "pmlStretch")}
    medium, inverse = pml_tensors(settings | in_units | {"pmlStart": in_units["shells"][0]})
    inside = mesh.MaterialCF({"particle": 1}, default=0)
    around = (1 - inside) * ng.IfPos(ng.z, 1, glass**2)
    parts = [ng.BilinearForm(space, symmetric=True, symmetric_storage=True) for _ in range(3)]
    parts[0] += ng.curl(u) * ng.curl(v) * OUTSIDE_PML + inverse * ng.curl(u) * ng.curl(v) * IN_PML
    parts[1] += around * u * v * OUTSIDE_PML + around * medium * u * v * IN_PML
    parts[2] += inside * u * v * ng.dx(bonus_intorder=2)
    solve = summing_solver([part.Assemble().mat for part in parts], space, settings)
    wavenumber, scattered = ng.Parameter(0), ng.GridFunction(space)
    incident = ng.CF((ng.exp(-1j * wavenumber * ng.z) + (1 - glass) / (1 + glass) * ng.exp(1j * wavenumber * ng.z), 0, 0))
    source = ng.LinearForm(incident * v * ng.dx("particle", bonus_intorder=2))
    total, absorption, scattering = scattered + incident, [], []
    for wavelength, eps in zip(job.wavelengths, job.eps):
        k = 2 * np.pi * unit / wavelength
        wavenumber.Set(k)
        load = source.Assemble().vec
        load *= k * k * (eps - 1)
        solve([1, -k * k, -k * k * eps], load, scattered.vec)
        products = ng.CF((total * ng.Conj(total), total * ng.Conj(incident)))
        square, overlap = ng.Integrate(products, mesh, order=2 * settings["order"] + 2, definedon=mesh.Materials("particle"))
        absorption.append(4 * k * eps.imag * square.real * unit**2)
        scattering.append(4 * k * ((eps - 1) * overlap).imag * unit**2 - absorption[-1])
    return absorption, scattering, space.FreeDofs().NumSet()


if __name__ == "__main__":
    run_timed(read_job(), DEFAULTS, solve_solid)
