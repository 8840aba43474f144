"""What the peers share: a job arrives as JSON on stdin, and the result leaves as one line of JSON."""

import json
import resource
import sys
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class SphereJob:
    """A sphere in vacuum. Lengths are in nm. `eps` follows exp(-iωt), as both peers do, so loss is +i."""

    radius: float
    wavelengths: list[float]
    eps: list[complex]
    threads: int
    settings: dict[str, Any]


def read_job() -> SphereJob:
    """Reads the job, whose permittivities are `[re, im]` under exp(+jωt)."""
    job = json.load(sys.stdin)
    if len(job["eps"]) != len(job["wavelengths"]):
        sys.exit(f"eps has {len(job['eps'])} values, but there are {len(job['wavelengths'])} wavelengths.")
    eps = [complex(re, -im) for re, im in job["eps"]]
    return SphereJob(job["radius"], job["wavelengths"], eps, job.get("threads", 1), job.get("settings") or {})


def with_defaults(settings: dict[str, Any], defaults: dict[str, Any]) -> dict[str, Any]:
    unknown = sorted(settings.keys() - defaults.keys())
    if unknown:
        sys.exit(f"Unknown settings: {', '.join(unknown)}. The settings are {', '.join(defaults)}.")
    return defaults | settings


def peak_bytes() -> int:
    """Of this program. On Linux, `ru_maxrss` starts at the size of the process that started it."""
    if sys.platform == "linux":
        with open("/proc/self/status") as status:
            return 1024 * next(int(line.split()[1]) for line in status if line.startswith("VmHWM:"))
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def print_result(
    absorption: list[float], scattering: list[float], seconds: float, unknowns: int, settings: dict[str, Any]
) -> None:
    """Prints cross sections in nm² and their cost. Peak memory is that of the whole process."""
    result = {
        "absorption": absorption,
        "scattering": scattering,
        "extinction": [a + s for a, s in zip(absorption, scattering, strict=True)],
        "seconds": seconds,
        "peakBytes": peak_bytes(),
        "unknowns": unknowns,
        "settings": settings,
    }
    print(json.dumps(result, allow_nan=False), flush=True)
