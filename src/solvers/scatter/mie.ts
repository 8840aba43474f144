import { check } from "../../check.js";
import type { Controls } from "../../results.js";
import { withInputWarnings } from "../../warnings/input.js";
import { mieInPlane } from "./planar/mie.js";
import type { AxialField } from "./planar/result.js";
import { type PlanarProblem, planarSchema } from "./planar/schema.js";
import type { Emission, Spectrum } from "./result.js";
import { type Emitting, isPlanar, type ScatterProblem } from "./schema.js";
import { mieInSpace } from "./spatial/mie.js";
import { type SpatialProblem, spatialSchema } from "./spatial/schema.js";

/**
 * The exact cross sections of one layered sphere, in nm², or widths of one layered circle, in nm, by Mie's series.
 *
 * It takes the problem of {@link scatter}, and ignores `method`. `errorEstimate` is the round-off.
 *
 * @throws {OseenError} `TOO_LARGE` if |n| k r exceeds 10⁶, and the input errors of {@link scatter}.
 */
export function mie(input: Emitting<PlanarProblem>, controls?: Controls): Promise<Emission<AxialField>>;
export function mie(input: SpatialProblem, controls?: Controls): Promise<Spectrum>;
export function mie(input: PlanarProblem, controls?: Controls): Promise<Spectrum<AxialField>>;
export function mie(input: ScatterProblem, controls?: Controls): Promise<Spectrum<unknown>>;
export async function mie(
  input: ScatterProblem,
  controls: Controls = {},
): Promise<Spectrum<unknown> | Emission<unknown>> {
  return isPlanar(input)
    ? withInputWarnings(check(planarSchema, input), (problem) => mieInPlane(problem, controls))
    : withInputWarnings(check(spatialSchema, input), (problem) => mieInSpace(problem, controls));
}
