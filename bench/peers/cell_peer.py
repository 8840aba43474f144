"""What the peers of the particle cell share: its description, and the timing of a spectrum."""

import json
import sys
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from peer import peak_bytes, with_defaults

Settings = dict[str, Any]
# Per wavelength: the reflectance, what the sphere and each film absorbs, and the power that enters the substrate.
Powers = Iterable[list[float]]


@dataclass(frozen=True)
class Cell:
    """A square array of spheres in vacuum, `gap` above films on a substrate, lit along the normal. Lengths are in nm.

    `eps` has a row per wavelength, with the sphere, each film and the substrate, under exp(-iωt).
    """

    period: float
    radius: float
    gap: float
    films: list[float]
    wavelengths: list[float]
    eps: list[list[complex]]
    threads: int


def run(defaults: Settings, solve: Callable[[Cell, Settings], tuple[Powers, int]]) -> None:
    """Reads a job whose permittivities are `[re, im]` under exp(+jωt), and prints the powers and their cost."""
    job = json.load(sys.stdin)
    settings = with_defaults(job.pop("settings", {}), defaults)
    cell = Cell(**job | {"eps": [[complex(re, -im) for re, im in row] for row in job["eps"]]})
    start = time.perf_counter()
    rows, unknowns = solve(cell, settings)
    # A peer that yields its rows one by one shows what each further wavelength costs.
    powers, times = zip(*((row, time.perf_counter() - start) for row in rows))
    cost = {"seconds": times[-1], "firstSeconds": times[0], "peakBytes": peak_bytes(), "unknowns": unknowns}
    print(json.dumps({"powers": powers, **cost}, allow_nan=False), flush=True)
