/** Lengths that are valid in metres, but were more likely meant in kilometres. */

import { rounded } from "../../wording.js";
import type { CheckedStorm } from "./keys.js";

/** In m. The ionosphere begins some 60 km up, and no model of it reaches 1000 km. */
const LOWEST_IONOSPHERE = 1000;
/** In m. No cloud's charge lies this low, and none as high as this many km. */
const LOWEST_CHARGE = 25;
/** In S/m. Air near the ground has about 1e-14. A box that conducts far better is a model problem with its own scale. */
const MOST_CONDUCTIVE_AIR = 1e-9;

function groundConductivity(conductivity: CheckedStorm["conductivity"]): number {
  if (conductivity.kind === "table") return conductivity.values[0] as number;
  if ("sigma0" in conductivity) return conductivity.sigma0;
  return conductivity.factor * 10 ** (conductivity.coefficientsKm[0] as number);
}

const slip = (subject: string, value: number): string =>
  `${subject} ${rounded(value)} m. Lengths are in metres: if this is ${rounded(value)} km, pass ${rounded(value * 1e3)}.`;

/** One warning at most. */
export function kilometreSlips({ height, conductivity, generators, charges, clouds }: CheckedStorm): string[] {
  if (groundConductivity(conductivity) > MOST_CONDUCTIVE_AIR) return [];
  if (height < LOWEST_IONOSPHERE) return [slip("height is only", height)];
  const altitudes = [
    ...generators.map(({ position }, i) => ({ path: `generators[${i}].position`, altitude: position[2] })),
    ...charges.map(({ position }, i) => ({ path: `charges[${i}].position`, altitude: position[2] })),
    ...clouds.map(({ center }, i) => ({ path: `clouds[${i}].center`, altitude: center[2] })),
  ];
  const low = altitudes.find(({ altitude }) => altitude > 0 && altitude < LOWEST_CHARGE);
  return low ? [slip(`${low.path} has a height of only`, low.altitude)] : [];
}
