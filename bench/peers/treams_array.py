"""Lattices of spheres in flat stacks: treams gives the scattering matrix of the spheres, and Fresnel's formulas the rest.

The job is a list of cases, each at one wavelength, with indices `[n, k]` and all spheres in the layer `host`.
Fields vary as exp(-iωt), and light travels toward +z, which treams calls up.
"""

import json
import sys
import warnings

import numpy as np

warnings.simplefilter("ignore")
import treams  # noqa: E402

treams.config.POLTYPE = "parity"


def spheres_matrix(case, k0, bloch, index):
    """The plane waves, and their scattering matrix between the faces of the host layer."""
    host, lattice = treams.Material(index**2), treams.Lattice(np.array(case["lattice"], float))
    thickness = case["layers"][case["host"]]["thickness"]
    each = [
        treams.TMatrix.sphere(case["degree"], k0, s["radius"], [treams.Material(complex(*s["index"]) ** 2), host])
        for s in case["spheres"]
    ]
    cluster = treams.TMatrix.cluster(each, np.array([s["center"] for s in case["spheres"]]) - [0, 0, thickness / 2])
    waves = treams.PlaneWaveBasisByComp.diffr_orders(bloch, lattice, case["reach"])
    matrix = treams.SMatrices.from_array(cluster.latticeinteraction.solve(lattice, bloch), waves)
    half = np.exp(0.5j * thickness * np.sqrt((k0 * index) ** 2 - waves.kx**2 - waves.ky**2 + 0j))
    # The amplitudes of treams are those of E, and ours of H for p.
    scale = np.where(waves.pol == 1, index, 1)
    return waves, [[(half * scale)[:, None] * np.asarray(matrix[i, j]) * half / scale for j in (0, 1)] for i in (0, 1)]


class Stack:
    """Layers lit from the first medium. The field is E for s and H for p, and its admittance kz or kz / eps."""

    def __init__(self, indices, thicknesses, k0, waves):
        normals = [np.sqrt((k0 * n) ** 2 - waves.kx**2 - waves.ky**2 + 0j) for n in indices]
        self.admittances = [kz / np.where(waves.pol == 1, n**2, 1) for kz, n in zip(normals, indices, strict=True)]
        self.phases = [np.exp(1j * kz * d) for kz, d in zip(normals[1:-1], thicknesses, strict=True)] + [1]
        self.beyond, self.reflection = [], np.zeros(len(waves))
        for face in reversed(range(len(self.phases))):
            returned, fresnel = self.reflection * self.phases[face] ** 2, self.fresnel(face)
            self.reflection = (fresnel + returned) / (1 + fresnel * returned)
            self.beyond.insert(0, returned)

    def fresnel(self, face):
        near, far = self.admittances[face : face + 2]
        return (near - far) / (near + far)

    def fields(self, amplitude):
        """The field and its partner at each face, and the amplitude that passes."""
        fields = []
        for face, (returned, phase) in enumerate(zip(self.beyond, self.phases, strict=True)):
            amplitude = amplitude * (1 + self.fresnel(face)) / (1 + self.fresnel(face) * returned)
            fields.append(amplitude * np.array([1 + returned, self.admittances[face + 1] * (1 - returned)]))
            amplitude = amplitude * phase
        return np.array(fields), amplitude


def solve(case, polarization):
    k0, host = 2 * np.pi / case["wavelength"], case["host"]
    indices = [complex(*it) for it in [case["above"], *(layer["index"] for layer in case["layers"]), case["below"]]]
    thicknesses = [layer["thickness"] for layer in case["layers"]]
    theta, phi = np.radians([case["theta"], case["phi"]])
    # A slight tilt fixes the plane of incidence.
    bloch = k0 * indices[0].real * np.sin(theta or 1e-10) * np.array([np.cos(phi), np.sin(phi)])
    waves, matrix = spheres_matrix(case, k0, bloch, indices[host + 1].real)
    front = Stack(indices[: host + 2], thicknesses[:host], k0, waves)
    back = Stack(indices[host + 1 :: -1], thicknesses[:host][::-1], k0, waves)
    lower = Stack(indices[host + 1 :], thicknesses[host + 1 :], k0, waves)
    orders = np.round((np.c_[waves.kx, waves.ky] - bloch) @ np.array(case["lattice"]).T / (2 * np.pi)).astype(int)
    incident = ~orders.any(axis=1) & (waves.pol == polarization)
    incident = incident / np.sqrt(front.admittances[0][incident].real)
    lit, passed = front.fields(incident)
    mirrors = np.concatenate([lower.reflection, back.reflection])
    scattering = np.block([matrix[0][::-1], matrix[1][::-1]])
    leaving = np.linalg.solve(np.eye(len(mirrors)) - scattering * mirrors, scattering[:, len(passed) :] @ passed)
    down, up = np.split(leaving, 2)
    echo, escaped = back.fields(up)
    fields = np.concatenate([lit + echo[::-1] * np.array([[1], [-1]]), lower.fields(down)[0]])
    flux = (fields[:, 0].conj() * fields[:, 1]).real
    reflected = abs(front.reflection * incident + escaped) ** 2 * front.admittances[0].real
    return orders, np.array([reflected, flux[-1]]), -np.diff(flux.sum(axis=1))


def answer(case):
    parts = [solve(case, it) for it in {"s": [0], "p": [1], "unpolarized": [0, 1]}[case["polarization"]]]
    orders, (powers, absorbed) = parts[0][0], (np.mean([part[i] for part in parts], axis=0) for i in (1, 2))
    by_order = {f"{m},{n}": powers[:, (orders == [m, n]).all(axis=1)].sum(axis=1).tolist() for m, n in orders}
    reflectance, transmittance = powers.sum(axis=1)
    return {"reflectance": reflectance, "transmittance": transmittance, "absorptance": [*absorbed], "orders": by_order}


print(json.dumps({"answers": [answer(case) for case in json.load(sys.stdin)]}), flush=True)
