import type { Controls } from "../../results.js";
import { mieInPlane } from "./planar/mie.js";
import type { AxialField } from "./planar/result.js";
import type { PlanarProblem } from "./planar/schema.js";
import type { Emission, EnergyLoss, Spectrum } from "./result.js";
import { inPlane, inSpace } from "./sample.js";
import { type Emitting, isPlanar, type Probing, type ScatterProblem } from "./schema.js";
import { mieInSpace } from "./spatial/mie.js";
import type { SpatialProblem } from "./spatial/schema.js";
import { MANY_SOLVES } from "./spread.js";

/**
 * The exact cross sections of one layered sphere, in nm², or widths of one layered circle, in nm, by Mie's series.
 *
 * It takes the problem of {@link scatter}, and ignores `method`. `errorEstimate` is the round-off, and with a `spread` the
 * error of its mean too.
 *
 * @throws {OseenError} `TOO_LARGE` if |n| k r exceeds 10⁶, and the input errors of {@link scatter}.
 */
export function mie(input: Probing, controls?: Controls): Promise<EnergyLoss>;
export function mie(input: Emitting<PlanarProblem>, controls?: Controls): Promise<Emission<AxialField>>;
export function mie(input: SpatialProblem, controls?: Controls): Promise<Spectrum>;
export function mie(input: PlanarProblem, controls?: Controls): Promise<Spectrum<AxialField>>;
export function mie(input: ScatterProblem, controls?: Controls): Promise<Spectrum<unknown>>;
export async function mie(
  input: ScatterProblem,
  controls: Controls = {},
): Promise<Spectrum<unknown> | Emission<unknown> | EnergyLoss> {
  return isPlanar(input)
    ? inPlane(input, controls, MANY_SOLVES, mieInPlane)
    : inSpace(input, controls, MANY_SOLVES, mieInSpace);
}
