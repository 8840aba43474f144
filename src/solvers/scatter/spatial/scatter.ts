/**
 * The refinement loop in three dimensions. The kernel "scatter.plan" looks at all that has been solved, and names the
 * next jobs or gives the final spectrum. "scatter.solve" runs one job: one mesh, one order and one parity (even or odd
 * about each mirror plane), at some of the wavelengths. "scatter.sum" adds up the parities' fields.
 * A "sample" is the index of a wavelength.
 */

import { unpackDoubles } from "../../../backend/packed.js";
import { inSteps } from "../../../backend/progress.js";
import { type Kernels, solve } from "../../../backend/solve.js";
import type { fem } from "../../../backend/wire.js";
import type { Controls } from "../../../results.js";
import { absorptionShares } from "../powers.js";
import type { ScatterEmission, ScatterLoss, ScatterSpectrum, ScatterStats, SurfaceCharge } from "../result.js";
import { edgeWarnings } from "./bodies.js";
import { anglesOf, gridsOf, inConvention, toPlanes } from "./fields.js";
import { patternOf } from "./pattern.js";
import { isUnpolarized, prepare } from "./request.js";
import { peakOf, splitFields, toResult } from "./result.js";
import type { Experiment } from "./schema.js";

/** A solved job, with its fields at each of its wavelengths. */
type FinishedJob = Omit<fem.JobOutput, "basis">;

/**
 * Gives a function that runs jobs side by side, each from the basis of its predecessor.
 * In the progress, each job counts as much as it has unknowns.
 */
function jobRunner(
  kernels: Kernels,
  problem: fem.Problem,
): (jobs: fem.Job[], view: fem.FieldRequest, stage: string) => Promise<FinishedJob[]> {
  let [done, total, started] = [0, 0, 0];
  /** By the index of their job. */
  const bases = new Map<number, fem.CoarseBasis>();
  const basisFor = ({ predecessor }: fem.Job): fem.CoarseBasis | undefined => bases.get(predecessor ?? -1);
  const run = async (job: fem.Job, view: fem.FieldRequest, stage: string): Promise<FinishedJob> => {
    const onProgress = inSteps(job.unknowns, (added) => {
      done += added;
      kernels.report({ done, total, stage });
    });
    const request = { problem, job, coarse: basisFor(job), view: job.isCandidate ? view : {} };
    const index = started++;
    const { basis, ...result } = await kernels.call("scatter.solve", request, { bytes: job.bytes, onProgress });
    bases.delete(job.predecessor ?? -1);
    bases.set(index, basis);
    onProgress(1);
    return result;
  };
  return (jobs, view, stage) => {
    total += jobs.reduce((sum, job) => sum + job.unknowns, 0);
    kernels.report({ done, total, stage });
    return Promise.all(jobs.map((job) => run(job, view, stage)));
  };
}

/** Whether the final spectrum uses the job of that index at that wavelength. */
type IsUsed = (index: number, sample: number) => boolean;

/** For each wavelength at which some jobs are used, the sum of their parities' fields. */
async function fieldsByWavelength(
  kernels: Kernels,
  finished: FinishedJob[],
  isUsed: IsUsed = () => true,
): Promise<fem.FieldSamples[]> {
  const parities: fem.FieldSamples[][] = [];
  for (const [index, { solved, fields }] of finished.entries()) {
    for (const [i, sample] of solved.job.samples.entries())
      if (isUsed(index, sample)) parities[sample] = [...(parities[sample] ?? []), fields[i] as fem.FieldSamples];
  }
  return Promise.all(parities.map((own) => kernels.call("scatter.sum", own)));
}

/** The jobs that the final spectrum uses, cut down to some wavelengths. */
function jobsFor(wanted: Set<number>, finished: FinishedJob[], isUsed: IsUsed): fem.Job[] {
  return finished.flatMap(({ solved: { job } }, index) => {
    const samples = job.samples.filter((sample) => wanted.has(sample) && isUsed(index, sample));
    return samples.length > 0 ? [{ ...job, samples, predecessor: index }] : [];
  });
}

/** The size of the largest system, and the work of all jobs. */
function summarise(solved: fem.Solved[]): Omit<ScatterStats, "backend" | "seconds" | "route"> {
  const { unknowns, order, cells } = solved
    .map(({ job }) => job)
    .filter((job) => job.isCandidate)
    .reduce((a, b) => (b.unknowns > a.unknowns ? b : a));
  const total = (key: "iterations" | "factorizations"): number => solved.reduce((sum, one) => sum + one[key], 0);
  return { unknowns, order, cells, iterations: total("iterations"), factorizations: total("factorizations") };
}

export const chargeOf = (
  { convention }: Experiment,
  wavelength: number,
  { points, normals, areas, values }: fem.Charge,
): SurfaceCharge => ({
  wavelength,
  points: Float64Array.from(points.flat()),
  normals: Float64Array.from(normals.flat()),
  areas: Float64Array.from(areas),
  density: inConvention(convention, unpackDoubles(values)),
});

/** The 3-D route for plain solids and meshes in open space, each in a thin shell of cells. */
export async function scatterInShells(
  checked: Experiment,
  controls: Controls,
): Promise<ScatterSpectrum | ScatterEmission | ScatterLoss> {
  const prepared = prepare(checked);
  const [problem, angles] = [prepared.request, anglesOf(prepared)];
  // Refuses planes that are too large before any work.
  gridsOf(prepared, 0);
  return solve(controls, async (kernels) => {
    const [run, finished] = [jobRunner(kernels, problem), [] as FinishedJob[]];
    const solved = (): fem.Solved[] => finished.map((one) => one.solved);
    const wantsFields = Boolean(checked.pattern || checked.planes);
    const plan = (): Promise<fem.Step> =>
      kernels.call("scatter.plan", { problem, solved: solved(), wantsFields, memoryLimit: kernels.memoryLimit });
    let step = await plan();
    for (; "jobs" in step; step = await plan()) {
      const { order, cells } = step.jobs[0] as fem.Job;
      finished.push(...(await run(step.jobs, angles, `order ${order} on ${cells} cells`)));
    }
    prepared.warnings.push(...(await edgeWarnings(kernels, problem)));
    const { lines } = step.done.spectrum;
    const isUsed: IsUsed = (index, sample) => (lines[sample] as fem.SpectralResult).jobs.includes(index);
    const absorbed = lines.map((line) => line.absorbed);
    const result = { ...toResult(prepared, step.done), ...absorptionShares(prepared.names, absorbed) };
    if (prepared.problem.pattern) {
      const fields = await fieldsByWavelength(kernels, finished, isUsed);
      result.pattern = await patternOf(
        kernels,
        prepared,
        fields.map(({ pattern }) => pattern),
      );
    }
    // The charge is that at the peak, as by default a plane's field is. That is known only now, so its jobs are solved again.
    const [peak, surface] = [peakOf(lines), isUnpolarized(checked) ? undefined : result.surface];
    const planes = gridsOf(prepared, peak);
    const wanted = new Set([...planes.flatMap(({ samples }) => samples), ...(surface ? [peak] : [])]);
    if (wanted.size > 0) {
      const mapped = await run(jobsFor(wanted, finished, isUsed), { planes, charge: surface && peak }, "planes");
      const fields = await fieldsByWavelength(kernels, mapped);
      const onPlane = ({ samples }: fem.Plane, plane: number) =>
        samples.map((sample) => splitFields(prepared, unpackDoubles(fields[sample]?.planes[plane] as Uint8Array)));
      if (checked.planes) result.planes = toPlanes(prepared, planes, planes.map(onPlane));
      if (surface)
        surface.charge = chargeOf(checked, problem.wavelengths[peak] as number, fields[peak]?.charge as fem.Charge);
      finished.push(...mapped);
    }
    return { ...result, stats: { ...kernels.stats(), ...summarise(solved()), route: "3d" } };
  });
}
