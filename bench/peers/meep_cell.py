"""What the Meep peers share: bodies in a plane-wave pulse, and their cross sections as in Meep's Mie tutorial.

The pulse travels along z and is polarised along x. The bodies lie symmetrically about the origin.
"""

import atexit
import itertools
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import meep as mp
import numpy as np
from numpy.typing import NDArray

Settings = dict[str, Any]
Reals = NDArray[np.float64]

NM = 1e-3  # Meep's unit of length is 1 µm here, so a frequency is 1 / wavelength in µm.


@dataclass(frozen=True)
class Scene:
    """`settings` has `cellSize`, `gap` (from the bodies to the PML) and `pml` in nm, `cutoff` and `decay`."""

    bodies: list[mp.GeometricObject]
    half_size: float  # of the cube around each body
    frequencies: Reals
    settings: Settings


@dataclass(frozen=True)
class Spectrum:
    """Cross sections in nm². `absorption` is zero for bodies without loss."""

    absorption: Reals
    scattering: Reals
    unknowns: int
    empty_seconds: float  # of the run without bodies, which gives the incident wave


def silence() -> None:
    mp.verbosity(0)
    atexit.unregister(mp.report_elapsed_time)  # it would print after the result


def is_dispersive(scene: Scene) -> bool:
    return any(body.material.E_susceptibilities for body in scene.bodies)


def make_simulation(scene: Scene, is_empty: bool = False) -> mp.Simulation:
    frequencies, settings = scene.frequencies, scene.settings
    farthest = max(abs(coordinate) for body in scene.bodies for coordinate in body.center)
    cell = settings["cellSize"] * NM
    inner = farthest + scene.half_size + settings["gap"] * NM
    outer = cell * np.ceil((inner + settings["pml"] * NM) / cell - 1e-9)
    centre = (frequencies.max() + frequencies.min()) / 2
    # A source that reaches into the PML is a plane wave only if it is integrated.
    width = max(2 * np.ptp(frequencies), centre)
    pulse = mp.GaussianSource(centre, fwidth=width, cutoff=settings["cutoff"], is_integrated=True)
    return mp.Simulation(
        cell_size=mp.Vector3(1, 1, 1) * 2 * outer,
        resolution=1 / cell,
        boundary_layers=[mp.PML(settings["pml"] * NM)],
        sources=[mp.Source(pulse, mp.Ex, mp.Vector3(z=-inner), size=mp.Vector3(2 * outer, 2 * outer))],
        symmetries=[mp.Mirror(mp.X, phase=-1), mp.Mirror(mp.Y)] if farthest == 0 else [],
        k_point=mp.Vector3(),  # periodic walls let the plane wave pass along them
        geometry=[] if is_empty else scene.bodies,
        eps_averaging=not is_dispersive(scene),  # Meep cannot average a dispersive material
    )


def count_unknowns(simulation: mp.Simulation) -> int:
    return 6 * simulation.fields.gv.ntot()


def add_flux_boxes(simulation: mp.Simulation, scene: Scene, half: float) -> mp.DftFlux:
    """The outward flux through a cube around each body. Their sum is the flux through any surface around all."""
    faces = [
        mp.FluxRegion(body.center + normal * sign * half, size=(mp.Vector3(1, 1, 1) - normal) * 2 * half, weight=sign)
        for body in scene.bodies
        for normal in (mp.Vector3(x=1), mp.Vector3(y=1), mp.Vector3(z=1))
        for sign in (-1, 1)
    ]
    return simulation.add_flux(scene.frequencies, *faces)


def has_died_away(simulation: mp.Simulation, scene: Scene, half: float) -> Callable[[mp.Simulation], bool]:
    """Whether |E|² has decayed beside the body that is lit first, after the last first echo has reached it."""
    centres = [body.center for body in scene.bodies]
    echo = max(abs(a.z - b.z) + (a - b).norm() for a, b in itertools.product(centres, repeat=2))
    pulse = simulation.sources[0].src
    earliest = 2 * pulse.cutoff * pulse.width + echo
    probe = min(centres, key=lambda centre: centre.z) + mp.Vector3(half)
    has_decayed = mp.stop_when_fields_decayed(1 / scene.frequencies.min(), mp.Ex, probe, scene.settings["decay"])
    # `has_decayed` answers once a period, and must see every step.
    return lambda running: has_decayed(running) and running.meep_time() >= earliest


def compute_spectrum(scene: Scene) -> Spectrum:
    half = scene.half_size + min(2 * scene.settings["cellSize"], scene.settings["gap"] / 2) * NM

    start = time.perf_counter()
    empty = make_simulation(scene, is_empty=True)
    boxes = add_flux_boxes(empty, scene, half)
    square = empty.add_flux(scene.frequencies, mp.FluxRegion(mp.Vector3(), size=mp.Vector3(2 * half, 2 * half)))
    empty.run(until_after_sources=empty.cell_size.z)
    intensity = np.array(mp.get_fluxes(square)) / (2 * half / NM) ** 2
    incident = empty.get_flux_data(boxes)
    leak = np.array(mp.get_fluxes(boxes))  # zero but for the grid's error
    empty.reset_meep()
    empty_seconds = time.perf_counter() - start

    loaded = make_simulation(scene)
    scattered = add_flux_boxes(loaded, scene, half)
    total = add_flux_boxes(loaded, scene, half) if is_dispersive(scene) else None
    loaded.load_minus_flux_data(scattered, incident)
    loaded.run(until_after_sources=has_died_away(loaded, scene, half))
    absorbed = leak - np.array(mp.get_fluxes(total)) if total else np.zeros_like(leak)
    radiated = np.array(mp.get_fluxes(scattered))
    return Spectrum(absorbed / intensity, radiated / intensity, count_unknowns(loaded), empty_seconds)
