"""Reads a .tmat.h5 file with treams, and gives the cross sections of copies of its particle.

The job has `file`, `centers` in nm, and `direction` and `polarization` of a plane wave, whose parts are [re, im].
The particles' own matrix is also written again by treams, by helicity, to `copy`.
"""

import json
import sys

import h5py
import numpy as np
import treams
import treams.io

job = json.load(sys.stdin)
matrices = treams.io.load_hdf5(job["file"], lunit="nm")
polarization = [complex(*part) for part in job["polarization"]]
result = {"scattering": [], "extinction": [], "meanExtinction": []}
for matrix in matrices:
    cluster = treams.TMatrix.cluster([matrix] * len(job["centers"]), job["centers"]).interaction.solve()
    wave = treams.plane_wave(
        job["direction"], polarization, k0=matrix.k0, material=matrix.material, poltype=matrix.poltype
    )
    scattering, extinction = cluster.xs(wave.expand(cluster.basis))
    result["scattering"].append(float(np.real(scattering)))
    result["extinction"].append(float(np.real(extinction)))
    result["meanExtinction"].append(float(matrix.xs_ext_avg))
with h5py.File(job["copy"], "w") as file:
    treams.io.save_hdf5(file, [matrix.changepoltype("helicity") for matrix in matrices], lunit="nm")
print(json.dumps(result))
