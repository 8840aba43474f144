/** The modes of a grating or a lattice at one Bloch vector. */

import { callHere } from "../../backend/solve.js";
import { AXES } from "../../geometry/vector.js";
import type { Material } from "../../materials/schema.js";
import { greatest } from "../../numerics/lists.js";
import { checkOrders } from "../diffract/orders.js";
import { facesOf, latticeOf } from "../diffract/pattern.js";
import { prepare } from "../diffract/request.js";
import type { CheckedProblem as Stack } from "../diffract/schema.js";
import { across, inTurn } from "./materials.js";
import { type Found, MESH_SAMPLES, parities, type Structure } from "./route.js";
import type { CheckedProblem } from "./schema.js";

/** The margin of a view above and below the layers, in periods. */
const MARGIN = 0.4;

/** `mirrors` and each sector have a bit for x and one for y. The mirror of a grating lies across its ridges. */
function symmetries(mirrors: number, isGrating: boolean): Found["symmetryOf"] {
  if (!isGrating || mirrors === 0)
    return parities([0, 1].map((axis) => ((mirrors >> axis) & 1 ? AXES[axis] : undefined)));
  return (sectors) => ({ symmetry: [...new Set(sectors.map((odd) => (odd ? "TE" : "TM")))].join("; ") });
}

/** Checks the pattern and its materials. */
export async function ofLayers(problem: CheckedProblem): Promise<Structure> {
  const { period, layers = [], above = 1, below = 1, bloch = [0, 0], band, tolerance } = problem;
  const stack: Stack = {
    ...{ period, layers, above, below, tolerance, wavelengths: across(band, MESH_SAMPLES) },
    // The mesh must suit both polarisations.
    ...{
      light: { theta: 0, phi: 0, polarization: "unpolarized" },
      convention: "engineering",
      method: { route: "cell" },
    },
  };
  const sources: [Material, string][] = [];
  const lit = prepare(stack, undefined, sources);
  const lengths = latticeOf(period).map((vector) => Math.hypot(...vector));
  const vector = bloch.map((part) => (2 * Math.PI * part) / (lengths[0] as number)) as [number, number];
  const request = { ...lit, light: { ...lit.light, bloch: vector } };
  const [{ warnings }, size] = [await callHere("diffract.survey", lit), greatest(lengths)];
  checkOrders(lit);
  const view = [
    [-size / 2, size / 2],
    [-size / 2, size / 2],
    [-MARGIN * size, (facesOf(layers).at(-1) as number) + MARGIN * size],
  ];
  return {
    warnings,
    viewAcross: (normal) => view.toSpliced(normal, 1),
    section: async (cut) => (await import("../diffract/outline.js")).stackSection(stack, cut),
    async search(kernels, search, continued, onProgress) {
      const materials = await inTurn(sources, (source) => continued(...source));
      const [found, mirrors] = await kernels.call(
        "diffract.resonances",
        { problem: request, materials, search },
        { onProgress },
      );
      return { found, route: "cell", symmetryOf: symmetries(mirrors, lengths.length === 1) };
    },
  };
}
