/** The directions and the polarisations that a problem's light is solved for. */

import type { stack } from "../../backend/wire.js";
import { invalid } from "../../errors.js";
import { evenlySpaced } from "../../numerics/lists.js";
import type { CheckedProblem } from "./schema.js";

export type Complex = [number, number];
type Light = CheckedProblem["light"];

export const hasAngleList = ({ theta, phi }: Light): boolean => typeof theta !== "number" || typeof phi !== "number";

export function anglesOf(angles: Light["theta"]): number[] {
  if (typeof angles === "number") return [angles];
  return Array.isArray(angles) ? angles : evenlySpaced(angles.from, angles.to, angles.count);
}

/** From one time convention to the other. 0 − x, unlike −x, never gives −0. */
export const inConvention = ([re, im]: Complex, convention: CheckedProblem["convention"]): Complex =>
  convention === "physics" ? [re, 0 - im] : [re, im];

const S: stack.IncidentBeam = { s: [1, 0], p: [0, 0], weight: 1 };
const P: stack.IncidentBeam = { s: [0, 0], p: [1, 0], weight: 1 };

/** Under e^{+jωt}, E turns from p toward s if s lags. That is positive helicity, since p, s and the ray are right-handed. */
function mixedBeam(
  polarization: Exclude<Light["polarization"], "s" | "p" | "unpolarized">,
  convention: CheckedProblem["convention"],
): stack.IncidentBeam {
  if (typeof polarization === "string")
    return { s: [0, polarization === "left" ? -Math.SQRT1_2 : Math.SQRT1_2], p: [Math.SQRT1_2, 0], weight: 1 };
  const size = Math.hypot(...[polarization.s, polarization.p].flat());
  const scaled = (part: number | Complex): Complex => {
    const [re = 0, im = 0] = [part].flat();
    return inConvention([re / size, im / size], convention);
  };
  return { s: scaled(polarization.s), p: scaled(polarization.p), weight: 1 };
}

/**
 * The beams to solve for. With `hasBoth` the first two are s and p, even if the light has neither.
 *
 * @throws {OseenError} `INVALID_INPUT` if a Jones matrix is asked of a stack that has no phases.
 */
export function beamsOf(
  { light: { polarization }, convention, layers, jones }: CheckedProblem,
  hasBoth: boolean,
): stack.IncidentBeam[] {
  const thick = layers.findIndex(({ coherent }) => !coherent);
  if (jones && thick >= 0) {
    throw invalid(
      `jones is true, but layers[${thick}] is not coherent, so the light has no phase. Leave jones out, or make that layer \`below\`.`,
    );
  }
  if (polarization === "unpolarized") return [S, P].map((beam) => ({ ...beam, weight: 0.5 }));
  const own = polarization === "s" ? S : polarization === "p" ? P : mixedBeam(polarization, convention);
  const both = hasBoth ? [S, P].map((beam) => (beam === own ? own : { ...beam, weight: 0 })) : [];
  return both.includes(own) ? both : [...both, own];
}
