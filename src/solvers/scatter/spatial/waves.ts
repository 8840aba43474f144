/** What is solved in spherical waves: one sphere by Mie's series, and other particles by their T-matrices. */

import { inPercent } from "../../../backend/progress.js";
import { type Kernels, solve } from "../../../backend/solve.js";
import type { experiment } from "../../../backend/wire.js";
import { asSolid, beyondSolids } from "../../../geometry/scatterer.js";
import { cross, unit, type Vector } from "../../../geometry/vector.js";
import { polarizationOf } from "../../../geometry/wave.js";
import { listWavelengths } from "../../../materials/wavelengths.js";
import type { Controls } from "../../../results.js";
import { checkDirections, checkProbes } from "../limits.js";
import type { ScatterLoss, ScatterSpectrum } from "../result.js";
import { edgeWarnings, evaluateBodies } from "./bodies.js";
import { anglesOf, gridsOf } from "./fields.js";
import { partsOfField } from "./light.js";
import type { PreparedProblem } from "./request.js";
import type { CheckedProblem, Experiment } from "./schema.js";
import { type SolvedWaves, wavesResult } from "./waves-result.js";

type Complex = [number, number];

/** A Mueller matrix and its amplitudes are so many times as large as a direction of the plain pattern. */
const MUELLER_SIZE = 6;
/** The keys of `method` that only the routes for one light have. */
const ROUTE_KEYS = ["route", "boundary", "solver", "outer", "symmetry"] as const;

/** The first thing in a problem for which there is no T-matrix, as a clause. */
export function withoutTMatrix(problem: Experiment): string | undefined {
  const key = (["mesh", "substrate", "collection"] as const).find((name) => problem[name] !== undefined);
  if (key) return `${key} is given`;
  if ("orientation" in problem.light) return "light is a dipole";
  const features = (problem.particles ?? []).map(beyondSolids);
  const [index, override] = [
    features.findIndex(Boolean),
    ROUTE_KEYS.find((name) => problem.method[name] !== undefined),
  ];
  return index < 0 ? override && `method.${override} is given` : `particles[${index}] ${features[index]}`;
}

export const isOneSphere = ({ particles = [] }: Experiment): boolean =>
  particles.length === 1 && particles[0]?.shape === "sphere";

function lightOf({ light, orientation, convention }: Experiment): experiment.Light {
  if (orientation) return "random";
  if ("energy" in light) return { electron: { energy: light.energy, position: light.position } };
  const { direction, polarization } = light as Extract<typeof light, { direction: Vector }>;
  const [s, p] = [polarizationOf("s", direction), polarizationOf("p", direction)];
  // The kernel takes e^{−iωt}, in which positive helicity is p + i direction × p.
  const field = (re: Vector, im: Vector = [0, 0, 0], sign = 1) =>
    re.map((part, axis) => [part, sign * (im[axis] as number)]) as [Complex, Complex, Complex];
  const across = cross(unit(direction), p);
  const named = {
    s: [field(s)],
    p: [field(p)],
    unpolarized: [field(p), field(s)],
    left: [field(p, across)],
    right: [field(p, across, -1)],
  };
  const polarizations =
    typeof polarization === "string"
      ? named[polarization]
      : [field(...partsOfField(polarization), convention === "physics" ? 1 : -1)];
  const focus = "waist" in light ? { waist: light.waist, point: light.focus } : null;
  return { wave: { direction, polarizations, focus } };
}

/** Evaluates the materials, and checks the sizes of what is wanted. `withoutTMatrix` must have found nothing. */
export function prepareWaves(problem: Experiment): Omit<SolvedWaves, "reply"> {
  const {
    probes = [],
    planes = [],
    tolerance,
    pattern,
    multipoles,
    force,
    asymmetry,
    backscattering,
    surface,
  } = problem;
  const [wavelengths, { route: _, ...method }] = [listWavelengths(problem.wavelengths), problem.method];
  checkProbes(probes.length, wavelengths);
  const solids = { ...problem, particles: problem.particles?.map(asSolid) };
  const { medium, kinds, particles, ...rest } = evaluateBodies(solids, wavelengths);
  // Of the light, patterns and planes ask only whether it is a dipole, or unpolarised.
  const plain = { wave: { direction: [0, 0, 1] as Vector, polarization: [1, 0, 0] as Vector } };
  const prepared: PreparedProblem = {
    ...rest,
    problem: problem as CheckedProblem,
    request: { wavelengths, light: plain, probes, tolerance },
  };
  const angles = anglesOf(prepared);
  if (pattern?.mueller) checkDirections(angles.theta.length * angles.phi.length, wavelengths, MUELLER_SIZE);
  // A plane without wavelengths is left to the kernel, which knows the peak.
  const grids = gridsOf(prepared, 0).map((grid, i) => (planes[i]?.wavelengths ? grid : { ...grid, samples: [] }));
  const flags = { multipoles, force, asymmetry, backscattering, surface, mueller: pattern?.mueller };
  const wanted = { ...angles, ...flags, probes, planes: grids };
  const request = { wavelengths, medium, kinds, particles, light: lightOf(problem), wanted, tolerance, method };
  return { problem, prepared, request };
}

/** Runs the kernel, and gives its reply with the warnings of sharp edges. */
export async function callWaves(
  kernels: Kernels,
  request: SolvedWaves["request"],
): Promise<{ reply: experiment.Reply; warnings: string[] }> {
  const { memoryLimit } = kernels;
  const hasElements = request.kinds.some(
    ({ geometry }) => !("layered" in geometry) || geometry.layered.shape.shape !== "sphere",
  );
  const isLarge = hasElements || request.particles.length > 1;
  const onProgress = inPercent(kernels, isLarge ? "T-matrices" : "series");
  onProgress(0);
  // The kernel chooses its own degrees and orders, and may take all the memory that it is allowed.
  const bytes = isLarge ? memoryLimit : 0;
  const reply = await kernels.call("experiment.solve", { ...request, memoryLimit }, { bytes, onProgress });
  onProgress(1);
  return { reply, warnings: hasElements ? await edgeWarnings(kernels, request) : [] };
}

export async function scatterInWaves(problem: Experiment, controls: Controls): Promise<ScatterSpectrum | ScatterLoss> {
  const given = prepareWaves(problem);
  return solve(controls, async (kernels) => {
    const { reply, warnings } = await callWaves(kernels, given.request);
    const result = wavesResult({ ...given, reply });
    const stats = { ...kernels.stats(), ...reply.work, route: "t-matrix" as const };
    return { ...result, warnings: [...result.warnings, ...warnings], stats };
  });
}
