/** The 3-D route for solids of any shape, with or without a substrate. One call of the kernel "solids.solve" does all of it. */

import { inPercent } from "../../../backend/progress.js";
import { type Kernels, solve } from "../../../backend/solve.js";
import type { fem, revolution, solids } from "../../../backend/wire.js";
import { invalid } from "../../../errors.js";
import { listWavelengths } from "../../../materials/wavelengths.js";
import { isSurface } from "../../../mesh/schema.js";
import { greatest } from "../../../numerics/lists.js";
import type { Controls } from "../../../results.js";
import { evaluateBodies } from "./bodies.js";
import { wantedOf } from "./experiment-keys.js";
import type { Prepared } from "./request.js";
import { peakOf } from "./result.js";
import { prepareRevolution, resultOf } from "./revolution.js";
import type { Scattered } from "./route.js";
import { chargeOf } from "./scatter.js";
import type { Experiment } from "./schema.js";
import { withSum } from "./waves-result.js";

/** What a solve reserves in the queue. It may take more, up to the limit. */
const USUAL_BYTES = 1e9;
/** The flat facets are solved no more closely than this, as they only serve the size of a change. */
const FACETS_TOLERANCE = 5e-3;

export function prepareSolids(
  problem: Experiment,
): [Prepared<Omit<revolution.Problem, "memoryLimit">>, solids.MeshedBody?] {
  if (!problem.mesh) return [prepareRevolution(problem)];
  const { kinds, ...ofMesh } = evaluateBodies(
    { ...problem, particles: undefined },
    listWavelengths(problem.wavelengths),
  );
  const { geometry, materials } = kinds[0] as fem.Kind;
  const { mesh, isMedium } = (geometry as Extract<fem.Geometry, { imported: unknown }>).imported;
  // Solid cells of the medium's material only surround the particle. A closed surface of it is a hollow.
  const isDropped = isSurface(problem.mesh) && isMedium.includes(false) ? [] : isMedium;
  const fillings = materials.map((material, region) => (isDropped[region] ? null : { offset: 0, material }));
  return [prepareRevolution(problem, ofMesh), { mesh, fillings, isCurved: Boolean(problem.curveFacets) }];
}

function refuseBeyondMean(problem: Experiment): void {
  const key = problem.orientation && Object.entries(wantedOf(problem)).find(([, isWanted]) => isWanted)?.[0];
  if (key)
    throw invalid(
      `${key} is given with a random orientation, which needs a T-matrix, and this particle has none. Leave one out.`,
    );
}

/** For each wavelength, the largest relative change of a power between two solves. */
const changesOf = (own: fem.Spectrum, other: fem.Spectrum): number[] =>
  own.lines.map(({ crossSections: { absorption, scattering } }, i) => {
    const [flat, floor] = [(other.lines[i] as fem.SpectralResult).crossSections, (absorption + scattering) / 100];
    return greatest([
      Math.abs(flat.absorption - absorption) / Math.max(absorption, floor),
      Math.abs(flat.scattering - scattering) / Math.max(scattering, floor),
    ]);
  });

export function scatterSolids(problem: Experiment, controls: Controls): Promise<Scattered> {
  refuseBeyondMean(problem);
  const [given, mesh] = prepareSolids(problem);
  return solve(controls, async (kernels: Kernels) => {
    const prepared = { ...given, request: { ...given.request, memoryLimit: kernels.memoryLimit } };
    const request = { common: prepared.request, mesh: mesh ?? null, symmetry: problem.method.symmetry ?? true };
    const [bytes, onProgress] = [Math.min(USUAL_BYTES, kernels.memoryLimit), inPercent(kernels, "refining in a box")];
    // The first report is the kernel's, which comes once the mesh has shown that the problem is sound.
    const { common, charge, dichroism, iterations } = await kernels.call("solids.solve", request, {
      bytes,
      onProgress,
    });
    const plain = {
      probes: [],
      surface: false,
      wanted: {},
      view: {},
      tolerance: Math.max(problem.tolerance, FACETS_TOLERANCE),
    };
    const faceted =
      mesh?.isCurved &&
      (await kernels.call(
        "solids.solve",
        { ...request, common: { ...request.common, ...plain }, mesh: { ...mesh, isCurved: false } },
        { bytes },
      ));
    onProgress(1);
    const result = await resultOf(kernels, prepared, common);
    if (result.surface && charge)
      result.surface.charge = chargeOf(problem, result.wavelengths[peakOf(common.spectrum.lines)] as number, charge);
    return {
      ...result,
      ...(problem.orientation && {
        dichroism: withSum(
          dichroism.map(([absorption]) => absorption),
          dichroism.map(([, scattering]) => scattering),
        ),
      }),
      ...(faceted && { facetChange: changesOf(common.spectrum, faceted.common.spectrum) }),
      stats: { ...result.stats, iterations, route: "3d" },
    };
  });
}
