"""FISHPACK's POIS3D, or FFTW's sine transforms with LAPACK's tridiagonal solve, on a box with Dirichlet walls.

The job is { peer, shape, repeats }. The solution is a product of three rough sequences, as in oseen-poisson.mjs.
"""

import json
import sys
import time
from collections.abc import Callable

import numpy as np
from peer import peak_bytes

Solve = Callable[[], np.ndarray]


def factors(shape: list[int]) -> list[np.ndarray]:
    return [np.sin(np.arange(1, n + 1) ** 2 + axis) for axis, n in enumerate(shape)]


def fill_rhs(rhs: np.ndarray) -> None:
    x, y, z = factors(list(rhs.shape))
    dx, dy, dz = (np.diff(np.pad(values, 1), 2) for values in (x, y, z))
    for i in range(len(x)):
        rhs[i] = dx[i] * np.outer(y, z) + x[i] * (np.outer(dy, z) + np.outer(y, dz))


def largest_error(solution: np.ndarray) -> float:
    x, y, z = factors(list(solution.shape))
    return max(float(abs(solution[i] - x[i] * np.outer(y, z)).max()) for i in range(len(x)))


def plan_fishpack(shape: list[int]) -> tuple[np.ndarray, Solve]:
    from PyFishPack import fishpack

    nx, ny, nz = shape
    lower, diagonal, upper = np.ones(nz), np.full(nz, -2.0), np.ones(nz)
    lower[0] = upper[-1] = 0
    rhs = np.empty(shape, order="F")

    def solve() -> np.ndarray:
        solution, status = fishpack.pois3d(1, nx, 1.0, 1, ny, 1.0, 1, nz, lower, diagonal, upper, rhs)
        if status != 0:
            sys.exit(f"POIS3D failed with status {status}.")
        return solution

    return rhs, solve


def plan_fftw(shape: list[int]) -> tuple[np.ndarray, Solve]:
    """Planning and the factorisation happen here, outside the timing. The solve is in place."""
    import pyfftw
    from scipy.linalg.lapack import dpttrf, dpttrs

    nx, ny, nz = shape
    values = pyfftw.empty_aligned(shape)
    sines = pyfftw.FFTW(values, values, axes=(0, 1), direction=["FFTW_RODFT00"] * 2, flags=["FFTW_MEASURE"])
    ex, ey = (4 * np.sin(np.pi * np.arange(1, n + 1) / (2 * n + 2)) ** 2 for n in (nx, ny))
    gain = 4 * (nx + 1) * (ny + 1)
    # The lines of a plane form one positive definite system, uncoupled by zeros.
    coupling = np.tile(np.r_[np.full(nz - 1, -1.0), 0], ny)[:-1]
    planes = [dpttrf(np.repeat(2 + shift + ey, nz), coupling)[:2] for shift in ex]

    def solve() -> np.ndarray:
        sines.execute()
        for plane, (diagonal, multipliers) in zip(values, planes, strict=True):
            plane *= -1 / gain
            dpttrs(diagonal, multipliers, plane.reshape(-1, 1), overwrite_b=True)
        sines.execute()
        return values

    return values, solve


def main() -> None:
    job = json.load(sys.stdin)
    rhs, solve = {"fishpack": plan_fishpack, "fftw": plan_fftw}[job["peer"]](job["shape"])
    seconds = []
    for _ in range(job["repeats"]):
        solution = None
        fill_rhs(rhs)
        start = time.process_time()
        solution = solve()
        seconds.append(time.process_time() - start)
    print(json.dumps({"seconds": min(seconds), "error": largest_error(solution), "peakBytes": peak_bytes()}))


main()
