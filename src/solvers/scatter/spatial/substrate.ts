/** The substrate and the objective in the form that the kernels take, with the checks that need their materials. */

import type { revolution } from "../../../backend/wire.js";
import { invalid } from "../../../errors.js";
import { strataOf } from "../../../geometry/substrate.js";
import { type Surroundings, TRACE_OF_LOSS, traceOfLoss, UNREMARKABLE_LOSS } from "../../../materials/medium.js";
import type { OpticalResponse } from "../../../materials/response.js";
import { greatest, indexOfLargest, least } from "../../../numerics/lists.js";
import { rounded } from "../../../wording.js";
import { penetrable } from "./bodies.js";
import type { Experiment } from "./schema.js";

/** k at each wavelength, for a small loss. It is infinite where no light can travel. */
const lossesOf = ({ eps, mu }: OpticalResponse): number[] =>
  eps.map(([re, im], i) => (re > 0 && mu[i]?.[0] === 1 && mu[i][1] === 0 ? -im / (2 * Math.sqrt(re)) : Infinity));

const withoutLoss = ({ eps, mu }: OpticalResponse): OpticalResponse => ({ eps: eps.map(([re]) => [re, 0]), mu });

/** Why the half-space below must be transparent, as a clause, if it must. */
function useOfBelow({ light, collection }: Experiment): string | undefined {
  if ("direction" in light && light.direction[2] > 0)
    return "light.direction points upward, so the light comes from below";
  return collection?.side === "below" ? 'collection.side is "below"' : undefined;
}

export interface EvaluatedSubstrate {
  substrate?: revolution.Substrate;
  collection?: revolution.Collection;
  warnings: string[];
}

function collectionOf({ collection }: Experiment, indices: number[], wavelengths: number[]): revolution.Collection {
  const { side, aperture } = collection as NonNullable<typeof collection>;
  const [inner, outer] = typeof aperture === "number" ? [0, aperture] : aperture;
  const lowest = least(indices);
  if (outer > lowest) {
    throw invalid(
      `collection.aperture reaches ${outer}, but the index ${side} is only ${rounded(lowest, 5)} at ` +
        `${rounded(wavelengths[indices.indexOf(lowest)] as number)} nm. An aperture is n sin θ: lower it, or collect on the other side.`,
    );
  }
  return { isBelow: side === "below", aperture: [inner, outer] };
}

/** @throws {OseenError} `INVALID_INPUT` for light along the substrate or from a lossy one, and for too large an aperture. */
export function evaluateSubstrate(
  problem: Experiment,
  wavelengths: number[],
  medium: Surroundings,
): EvaluatedSubstrate {
  const [strata, { light, collection }] = [strataOf(problem.substrate), problem];
  const below = strata.at(-1);
  if (!below) {
    if (collection)
      throw invalid(
        "collection is given, but substrate is not. For none, give the medium's material as the substrate.",
      );
    return { warnings: [] };
  }
  if ("direction" in light && Math.abs(light.direction[2]) < 1e-4 * Math.hypot(...light.direction))
    throw invalid("light.direction lies along the substrate, where no wave can travel. Tilt it up or down.");
  // The faint loss of a measured glass would else turn all that is radiated into it into absorption.
  const materials = strata.map(({ material, path }) => {
    const response = penetrable(medium.responseOf(material, path));
    return response && greatest(lossesOf(response)) <= UNREMARKABLE_LOSS ? withoutLoss(response) : response;
  });
  const [last, use, warnings] = [materials.at(-1), useOfBelow(problem), [] as string[]];
  const losses = last ? lossesOf(last) : [Infinity];
  if (use && greatest(losses) > TRACE_OF_LOSS) {
    throw invalid(
      `${use}, but ${below.path} is not transparent at ${rounded(wavelengths[indexOfLargest(losses)] as number)} nm. ` +
        "Light and collect from above, or make that material a layer on a transparent half-space.",
    );
  }
  if (use && last && greatest(losses) > 0) {
    materials[materials.length - 1] = withoutLoss(last);
    warnings.push(traceOfLoss(below.path, greatest(losses)));
  }
  const indices = collection?.side === "below" ? (last?.eps.map(([re]) => Math.sqrt(re)) ?? []) : medium.index;
  return {
    substrate: { thicknesses: strata.slice(0, -1).map(({ thickness }) => thickness), materials },
    ...(collection && { collection: collectionOf(problem, indices, wavelengths) }),
    warnings,
  };
}
