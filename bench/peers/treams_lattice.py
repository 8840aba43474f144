"""Times treams' lattice sums of degree zero, with the split that treams chooses itself.

The job has a lattice, k, bloch and points, under exp(-iωt). treams shifts its sums by source minus observer,
and lays a chain along z.
"""

import json
import sys
import time
import warnings

import numpy as np
from peer import peak_bytes

warnings.simplefilter("ignore", DeprecationWarning)
import treams.lattice as sums  # noqa: E402

AUTOMATIC_SPLIT = 0


def green(lattice: dict, k: float, bloch: list[float], points: np.ndarray) -> np.ndarray:
    """Points on the lattice's own line or plane take the faster functions that treams has for them."""
    x, y, z = -points.T
    spherical = 1j * k / np.sqrt(4 * np.pi)
    if lattice["kind"] == "point-grid":
        wave = (0, 0, k, np.array(bloch), np.array(lattice["vectors"], dtype=float))
        if z.any():
            return spherical * sums.lsumsw2d_shift(*wave, np.column_stack([x, y, z]), AUTOMATIC_SPLIT)
        return spherical * sums.lsumsw2d(*wave, np.column_stack([x, y]), AUTOMATIC_SPLIT)
    wave = (k, bloch[0], float(lattice["period"]))
    if lattice["kind"] == "point-chain":
        if y.any() or z.any():
            return spherical * sums.lsumsw1d_shift(0, 0, *wave, np.column_stack([y, z, x]), AUTOMATIC_SPLIT)
        return spherical * sums.lsumsw1d(0, *wave, x, AUTOMATIC_SPLIT)
    if z.any():
        return 0.25j * sums.lsumcw1d_shift(0, *wave, np.column_stack([x, z]), AUTOMATIC_SPLIT)
    return 0.25j * sums.lsumcw1d(0, *wave, x, AUTOMATIC_SPLIT)


def main() -> None:
    job = json.load(sys.stdin)
    problem = (job["lattice"], job["k"], job["bloch"])
    points = np.array(job["points"], dtype=float).reshape(-1, 3)
    green(*problem, points[:10])
    start = time.process_time()
    values = green(*problem, points)
    seconds = time.process_time() - start
    numbers = [float(part) if np.isfinite(part) else None for part in values.view(float)]
    print(json.dumps({"value": numbers, "seconds": seconds, "peakBytes": peak_bytes()}))


if __name__ == "__main__":
    main()
