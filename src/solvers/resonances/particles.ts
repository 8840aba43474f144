/** The modes of particles or a mesh, alone or on a substrate. */

import type { adapt, revolution } from "../../backend/wire.js";
import { invalid } from "../../errors.js";
import { viewAround } from "../../geometry/bounds.js";
import { layerNames } from "../../geometry/particle.js";
import { partsOf } from "../../geometry/scatterer.js";
import { strataOf } from "../../geometry/substrate.js";
import { AXES } from "../../geometry/vector.js";
import { type ParticleMaterial, principalParts } from "../../materials/schema.js";
import { pairRegions } from "../../mesh/regions.js";
import { meshSection, particleSection } from "../../output/scene/section.js";
import { rounded } from "../../wording.js";
import { prepareRevolution } from "../scatter/spatial/revolution.js";
import type { Experiment } from "../scatter/spatial/schema.js";
import { prepareSolids } from "../scatter/spatial/solids.js";
import { across, type Continue, inTurn } from "./materials.js";
import { type Found, MESH_SAMPLES, parities, type Structure } from "./route.js";
import type { CheckedProblem } from "./schema.js";

type Filling = { material: ParticleMaterial; path: string };

/** Every core and coating, or every region, in the order of the kernels'. */
function fillingsOf({ particles = [], mesh, regions }: CheckedProblem): Filling[] {
  if (mesh) return pairRegions(mesh, regions);
  return particles.flatMap(partsOf).flatMap(({ part, path }) => {
    const names = layerNames(part, path);
    return [part, ...(part.coatings ?? [])].map(({ material }, i) => ({ material, path: `${names[i]}.material` }));
  });
}

async function materialsOf(problem: CheckedProblem, continued: Continue): Promise<revolution.Materials> {
  const principal = async ({ material, path }: Filling) => {
    const parts = await inTurn(principalParts(material), ([key, part]) => continued(part, path + key));
    const all = [parts[0], parts.at(-2) ?? parts[0], parts.at(-1)];
    return parts[0] ? (all as [adapt.Dispersion, adapt.Dispersion, adapt.Dispersion]) : null;
  };
  const strata = [{ material: problem.medium ?? 1, path: "medium" }, ...strataOf(problem.substrate)];
  const fillings = await inTurn(fillingsOf(problem), principal);
  return { fillings, layers: await inTurn(strata, ({ material, path }) => continued(material, path)) };
}

const onAxis: Found["symmetryOf"] = (sectors) => {
  const orders = sectors.map((sector) => Math.max(sector - 1, 0));
  const alone = ["m = 0, TM", "m = 0, TE"][sectors[0] as number] ?? `m = ±${orders[0]}`;
  return { azimuthalOrders: orders, symmetry: sectors.length === 1 ? alone : `|m| = ${orders.join(", ")}` };
};

const nameOf = (normal: number[]): string =>
  AXES[normal.findIndex((part) => Math.abs(part) > 1 - 1e-9)] ??
  `(${normal.map((part) => rounded(part, 2)).join(" ")})`;

/** Checks the particles and their materials. */
export function ofParticles(problem: CheckedProblem): Structure {
  const { particles, mesh, regions, curveFacets, medium = 1, substrate, band, tolerance, method } = problem;
  // Nothing is lit. The light only suits the exterior to the modes, and a random orientation singles out no axis.
  const lit: Experiment = {
    ...{ particles, mesh, regions, curveFacets, medium, substrate, tolerance, wavelengths: across(band, MESH_SAMPLES) },
    ...{ light: { direction: [0, 0, -1], polarization: [1, 0, 0] }, convention: "engineering", method: {} },
  };
  const [{ request: solid, bounds, warnings }, meshed = null] = prepareSolids(lit);
  const axial = !mesh && method.route !== "3d" && prepareRevolution({ ...lit, orientation: "random" }).request;
  return {
    warnings,
    viewAcross: (normal) => viewAround(bounds, normal),
    section: (cut) => (mesh ? meshSection(mesh, cut) : particleSection({ particles, medium, substrate }, cut)),
    async search(kernels, search, continued, onProgress) {
      const [materials, { memoryLimit }] = [await materialsOf(problem, continued), search];
      const reply =
        axial &&
        (await kernels.call(
          "revolution.modes",
          { problem: { ...axial, memoryLimit }, materials, search },
          { onProgress },
        ));
      if (reply && "found" in reply) return { found: reply.found, route: "revolution", symmetryOf: onAxis };
      if (method.route === "revolution") {
        const fault = reply ? reply.noAxis : "mesh is given";
        throw invalid(`method.route is "revolution", which needs bodies on one axis, but ${fault}. Leave that out.`);
      }
      const whole = { common: { ...solid, memoryLimit }, mesh: meshed, symmetry: true };
      const { found, normals } = await kernels.call(
        "solids.modes",
        { problem: whole, materials, search },
        { onProgress, bytes: memoryLimit },
      );
      return { found, route: "3d", symmetryOf: parities(normals.map(nameOf)) };
    },
  };
}
