/**
 * The 3-D route has two boundaries. Plain solids and meshes in open space each get a thin shell that the Green's integral
 * closes. Everything else is meshed in one box with a perfectly matched layer.
 */

import { invalid, OseenError } from "../../../errors.js";
import { hasFlatTetrahedra } from "../../../mesh/schema.js";
import type { Controls } from "../../../results.js";
import { beyondShells, hasOverrides, type Scattered, unlessRefused } from "./route.js";
import { scatterInShells } from "./scatter.js";
import type { Experiment } from "./schema.js";
import { scatterSolids } from "./solids.js";

/** The first key of `method` that asks for shells. */
const keyOfShells = ({ method: { boundary, solver, outer } }: Experiment): string | undefined =>
  Object.entries({ boundary: boundary !== "pml" && boundary, solver: solver === "cocg", outer }).find(
    ([, is]) => is,
  )?.[0];

export function scatterInVolume(problem: Experiment, controls: Controls): Promise<Scattered> {
  const [inShells, inBox] = [
    async () => scatterInShells(problem, controls),
    async () => scatterSolids(problem, controls),
  ];
  const [need, key] = [beyondShells(problem), keyOfShells(problem)];
  if (need && key)
    throw invalid(
      `${need}, which needs a box with a matched layer, but method.${key} belongs to a shell around each particle. Leave it out.`,
    );
  if (need) return inBox();
  // The box keeps only the surfaces of a mesh, so its slivers and needless cells cost nothing.
  if (problem.mesh && hasFlatTetrahedra(problem.mesh) && !hasOverrides(problem))
    return unlessRefused(inBox(), inShells);
  return inShells().catch((error: unknown) =>
    !key && error instanceof OseenError && error.message.includes("overlap or touch") ? inBox() : Promise.reject(error),
  );
}
