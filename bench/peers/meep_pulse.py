"""A pulse on transparent spheres or cubes by Meep, with sub-pixel averaging, and mirror planes for a single body.

The job is { particles, wavelengths, settings }, with particles as `transient` takes them, all of one size. With
`duration` (fs) it only steps for that long. The result is that of peer.py. Its settings gain `startBytes`, the
memory after the imports, and `steps` or `emptySeconds`.
"""

import json
import sys
import time
from typing import Any

import meep as mp
import numpy as np
from meep_cell import NM, Scene, Settings, compute_spectrum, count_unknowns, make_simulation, silence
from peer import peak_bytes, print_result, with_defaults

LIGHT_SPEED = 0.299792458  # µm/fs

DEFAULTS: Settings = {"cellSize": 10.0, "gap": 40.0, "pml": 100.0, "cutoff": 4.0, "decay": 1e-5}


def to_body(particle: dict[str, Any]) -> mp.GeometricObject:
    common = {
        "center": mp.Vector3(*particle.get("center", [0, 0, 0])) * NM,
        "material": mp.Medium(index=particle["material"]),
    }
    if particle["shape"] == "sphere":
        return mp.Sphere(particle["radius"] * NM, **common)
    return mp.Block(mp.Vector3(*particle["size"]) * NM, **common)


def main() -> None:
    job = json.load(sys.stdin)
    settings = with_defaults(job.get("settings") or {}, DEFAULTS)
    silence()
    first = job["particles"][0]
    half_size = first["radius"] if first["shape"] == "sphere" else max(first["size"]) / 2
    frequencies = 1 / (np.array(job["wavelengths"]) * NM)
    scene = Scene([to_body(particle) for particle in job["particles"]], half_size * NM, frequencies, settings)
    settings = settings | {"startBytes": peak_bytes()}
    start = time.perf_counter()
    if "duration" in job:
        simulation = make_simulation(scene)
        simulation.run(until=job["duration"] * LIGHT_SPEED)
        facts = {"steps": simulation.fields.t}
        print_result([], [], time.perf_counter() - start, count_unknowns(simulation), settings | facts)
        return
    spectrum = compute_spectrum(scene)
    seconds, facts = time.perf_counter() - start, {"emptySeconds": spectrum.empty_seconds}
    absorption, scattering = spectrum.absorption.tolist(), spectrum.scattering.tolist()
    print_result(absorption, scattering, seconds, spectrum.unknowns, settings | facts)


if __name__ == "__main__":
    main()
