import type { Kernels } from "../../backend/solve.js";
import type { stack } from "../../backend/wire.js";
import { halfSizes } from "../../geometry/shape.js";
import { runsOf, solveInGroups } from "./groups.js";

/** The wavelengths of one kernel call, which share a reduced basis. */
const MOST_WAVELENGTHS = { spheres: 400, ellipsoids: 128 };

/** The route that meshes only the particles. */
export function solveArray(kernels: Kernels, request: stack.Problem): Promise<stack.Solved> {
  const { memoryLimit, threads } = kernels;
  const shapes = request.layers.flatMap(({ inclusions }) =>
    inclusions.flatMap(({ solid }) => (solid.kind === "round" ? solid.shape : [])),
  );
  const most =
    MOST_WAVELENGTHS[shapes.every((shape) => new Set(halfSizes(shape)).size === 1) ? "spheres" : "ellipsoids"];
  return solveInGroups(kernels, request, runsOf(request, most), async (problem, onProgress) => {
    const perThread = await kernels.call("array.bytes", { problem, memoryLimit });
    const bytes = Math.min(memoryLimit, perThread * (kernels.engine.name === "native" ? threads : 1));
    return kernels.call("array.solve", { problem, memoryLimit }, { bytes, onProgress });
  });
}
