/**
 * `scatter` checks its problem, and hands it to `spatial` (three dimensions) or `planar` (two). In both folders,
 * schema.ts has the keys, request.ts evaluates the materials, scatter.ts calls the kernels, and result.ts turns their
 * replies into cross sections. In space, choice.ts first sends what suits spherical waves to waves.ts and an electron's maps to scan.ts, and route.ts
 * sends bodies with an axis to revolution.ts. Of the rest, volume.ts sends all but plain solids in open space to solids.ts.
 * The other files here serve both, or show a result.
 */

import type { Controls } from "../../results.js";
import type { AxialField } from "./planar/result.js";
import { scatterInPlane } from "./planar/scatter.js";
import type { PlanarProblem } from "./planar/schema.js";
import type { ScatterEmission, ScatterLoss, ScatterSpectrum } from "./result.js";
import { inPlane, inSpace } from "./sample.js";
import { type Emitting, isPlanar, type Probing, type ScatterProblem } from "./schema.js";
import { scatterInAnyLight } from "./spatial/choice.js";
import type { SpatialProblem } from "./spatial/schema.js";
import { FEW_SOLVES } from "./spread.js";

/**
 * Absorption, scattering and extinction cross sections of particles, in nm², by finite elements.
 *
 * Particles of any shape may lie on a `substrate`. Shapes or a mesh of two dimensions give widths in nm. A dipole or a line as the source gives decay rates,
 * and an electron its loss. `orientation`, `spread` and `cuvette` give what is measured on a colloid.
 *
 * Mesh and order are raised until every `errorEstimate` is within `tolerance`. If that fails, `converged` is false and
 * a warning says why. The `total` of the progress reports grows whenever a finer solve turns out to be needed.
 *
 * @example
 * const spectrum = await scatter({
 *   particles: [{ shape: "sphere", radius: 40, material: "Ag" }],
 *   wavelengths: { from: 300, to: 700, count: 101 },
 * });
 *
 * @throws {OseenError} `INVALID_INPUT`, `MATERIAL_RANGE` or `TOO_LARGE` before any work starts; `NOT_CONVERGED` if the
 * fixed-point iteration was chosen and fails.
 */
export function scatter(input: Probing, controls?: Controls): Promise<ScatterLoss>;
export function scatter(input: Emitting<SpatialProblem>, controls?: Controls): Promise<ScatterEmission>;
export function scatter(input: Emitting<PlanarProblem>, controls?: Controls): Promise<ScatterEmission<AxialField>>;
export function scatter(input: SpatialProblem, controls?: Controls): Promise<ScatterSpectrum>;
export function scatter(input: PlanarProblem, controls?: Controls): Promise<ScatterSpectrum<AxialField>>;
export function scatter(input: ScatterProblem, controls?: Controls): Promise<ScatterSpectrum<unknown>>;
export async function scatter(
  input: ScatterProblem,
  controls: Controls = {},
): Promise<ScatterSpectrum<unknown> | ScatterEmission<unknown> | ScatterLoss> {
  return isPlanar(input)
    ? inPlane(input, controls, FEW_SOLVES, scatterInPlane)
    : inSpace(input, controls, FEW_SOLVES, scatterInAnyLight);
}
