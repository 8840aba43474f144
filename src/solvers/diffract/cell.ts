import type { Kernels } from "../../backend/solve.js";
import { OseenError } from "../../errors.js";
import type { Placed } from "./bodies.js";
import { runsOf, solveInGroups } from "./groups.js";
import type { Request } from "./request.js";
import type { Answer, Order, Solved } from "./result.js";

/** The most wavelengths in a call, which share a mesh and in a lattice a reduced basis; and the bytes that it reserves. */
const CALLS = { grating: { wavelengths: 16, reserve: 5e8 }, lattice: { wavelengths: 400, reserve: 3e9 } };

/** Whether a quarter turn about one axis maps the pattern onto itself, and the s light onto the p. */
function hasQuarterTurn({ lattice, layers, light }: Request): boolean {
  const [[a, b] = [], [c, d] = []] = lattice;
  const bodies = layers.flatMap(({ inclusions }) => inclusions);
  const isKept = ({ shape, centre }: Placed): boolean => {
    const sides = "size" in shape ? shape.size : "semiAxes" in shape ? shape.semiAxes : [0, 0];
    return shape.shape !== "ridge" && sides[0] === sides[1] && [0, 1].every((i) => centre[i] === bodies[0]?.centre[i]);
  };
  return light.theta === 0 && b === 0 && c === 0 && a === d && bodies.every(isKept);
}

/** The mean of an answer and its image under a quarter turn. */
function withQuarterTurn({ powers, errorEstimate }: Answer): Answer {
  const means = new Map<string, Order>();
  for (const { order, reflectance, transmittance } of powers.orders) {
    for (const image of [order, [0 - order[1], order[0]]] as Order["order"][]) {
      const mean = means.get(String(image)) ?? { order: image, reflectance: 0, transmittance: 0 };
      mean.reflectance += reflectance / 2;
      mean.transmittance += transmittance / 2;
      means.set(String(image), mean);
    }
  }
  const orders = [...means.values()].sort(({ order: a }, { order: b }) => a[0] - b[0] || a[1] - b[1]);
  return { powers: { ...powers, orders }, errorEstimate };
}

/** The route that meshes the patterned layers of one cell. */
export async function solveCell(kernels: Kernels, request: Request): Promise<Solved> {
  const { light, method } = request;
  if (light.polarization === "unpolarized" && method.symmetry !== false && hasQuarterTurn(request)) {
    const half = await solveCell(kernels, { ...request, light: { theta: 0, phi: 0, polarization: "s" } });
    return { ...half, answers: half.answers.map(withQuarterTurn) };
  }
  const { wavelengths, reserve } = CALLS[request.lattice.length === 1 ? "grating" : "lattice"];
  return solveInGroups(kernels, request, runsOf(request, wavelengths), async (problem, onProgress) => {
    const within = (bytes: number): Promise<Solved> =>
      kernels.call("diffract.cell", { problem, memoryLimit: bytes }, { bytes, onProgress });
    if (reserve < kernels.memoryLimit) {
      // A call that outgrows its reserve starts again with all the memory, and so runs alone.
      const solved = await within(reserve).catch((error: unknown) => {
        if (!(error instanceof OseenError && error.code === "TOO_LARGE")) throw error;
      });
      if (solved && !solved.isCramped) return solved;
    }
    return within(kernels.memoryLimit);
  });
}
