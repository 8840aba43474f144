// Silver spheres above a thin amorphous-silicon cell, as oseen and as the peers take it.
import { permittivities } from "./scattering.mjs";

const [PERIOD, RADIUS, GAP, OXIDE, SILICON] = [250, 45, 15, 20, 100];

export const wavelengths = Array.from({ length: 61 }, (_, i) => 400 + 5 * i);

/** @type {import("oseen").DiffractProblem} */
export const problem = {
  period: [PERIOD, PERIOD],
  layers: [
    {
      thickness: 50 + RADIUS + GAP,
      material: 1,
      inclusions: [{ shape: "sphere", radius: RADIUS, material: "Ag", center: [0, 0, 50] }],
    },
    { thickness: OXIDE, material: "SiO2" },
    { thickness: SILICON, material: "aSi" },
  ],
  below: "Ag",
  wavelengths,
};

/**
 * The `Cell` of bench/peers/cell_peer.py, at some of the wavelengths.
 * @type {(some: number[], threads: number, settings: object) => object}
 */
export function peerJob(some, threads, settings) {
  const columns = /** @type {const} */ (["Ag", "SiO2", "aSi", "Ag"]).map((name) => permittivities(name, some));
  const eps = some.map((_, i) => columns.map((column) => column[i]));
  return {
    period: PERIOD,
    radius: RADIUS,
    gap: GAP,
    films: [OXIDE, SILICON],
    wavelengths: some,
    eps,
    threads,
    settings,
  };
}
