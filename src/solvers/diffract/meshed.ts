import type { Kernels } from "../../backend/solve.js";
import type { stack } from "../../backend/wire.js";
import { OseenError } from "../../errors.js";
import { runsOf, solveInGroups } from "./groups.js";
import { atSamples } from "./request.js";

/** The most wavelengths in a call, which share a mesh and a basis; and the bytes that it reserves. */
const CALLS = {
  "diffract.cell": { grating: { wavelengths: 16, reserve: 5e8 }, lattice: { wavelengths: 400, reserve: 3e9 } },
  "diffract.modal": { grating: { wavelengths: 64, reserve: 5e8 }, lattice: { wavelengths: 48, reserve: 1e9 } },
};

/** The mean of an answer and its image under a quarter turn. */
function withQuarterTurn({ powers, errorEstimate }: stack.Answer): stack.Answer {
  const means = new Map<string, stack.Order>();
  for (const { order, reflectance, transmittance } of powers.orders) {
    for (const image of [order, [0 - order[1], order[0]]] as stack.Order["order"][]) {
      const mean = means.get(String(image)) ?? { order: image, reflectance: 0, transmittance: 0, amplitudes: [] };
      mean.reflectance += reflectance / 2;
      mean.transmittance += transmittance / 2;
      means.set(String(image), mean);
    }
  }
  const orders = [...means.values()].sort(({ order: a }, { order: b }) => a[0] - b[0] || a[1] - b[1]);
  return { powers: { ...powers, orders }, errorEstimate, varied: [] };
}

/** Either route that meshes the cell or its cross section. */
export function solveMeshed(
  kernel: keyof typeof CALLS,
  kernels: Kernels,
  request: stack.Problem,
  varied: stack.Variation[] = [],
): Promise<stack.Solved> {
  const { wavelengths, reserve } = CALLS[kernel][request.lattice.length === 1 ? "grating" : "lattice"];
  return solveInGroups(kernels, request, runsOf(request, wavelengths), async (problem, onProgress, samples) => {
    const variations = varied.map((one) => ({ ...one, problem: atSamples(one.problem, samples) }));
    const within = (bytes: number): Promise<stack.Solved> =>
      kernels.call(kernel, { problem, variations, memoryLimit: bytes }, { bytes, onProgress });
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

/** The route that meshes the patterned layers of one cell. A quarter turn may map the s light onto the p. */
export async function solveCell(
  kernels: Kernels,
  request: stack.Problem,
  hasQuarterTurn: boolean,
): Promise<stack.Solved> {
  const { light, method, outputs, lattice } = request;
  const [first, ...others] = light.beams as [stack.IncidentBeam];
  const isSquare = lattice[0]?.[1] === 0 && lattice[1]?.[0] === 0;
  const wantsOnlyPowers = !outputs.amplitudes && outputs.points.length === 0;
  if (!(others.length > 0 && wantsOnlyPowers && method.symmetry !== false && hasQuarterTurn && isSquare))
    return solveMeshed("diffract.cell", kernels, request);
  const along = { angles: light.angles.map((): [number, number] => [0, 0]), beams: [{ ...first, weight: 1 }] };
  const half = await solveMeshed("diffract.cell", kernels, { ...request, light: along });
  return { ...half, answers: half.answers.map(withQuarterTurn) };
}
