import { inSteps } from "../../../backend/progress.js";
import { type Kernels, solve } from "../../../backend/solve.js";
import type { Controls } from "../../../results.js";
import { absorptionShares } from "../powers.js";
import type { ScatterEmission, ScatterSpectrum, ScatterStats } from "../spectrum.js";
import { prepare, type Request } from "./request.js";
import { extinctionOf, type Line, type Outcome, present } from "./result.js";
import type { CheckedProblem } from "./schema.js";
import { type Angles, anglesOf, type Grid, gridsOf, type Seen, toPattern, toPlanes } from "./view.js";

/** What is read here of `Job`, `Solved` and `Step` in crates/fem. The rest passes through. */
interface Job {
  order: number;
  samples: number[];
  isCandidate: boolean;
  cells: number;
  unknowns: number;
  bytes: number;
}
interface Solved {
  job: Job;
  factorizations: number;
  iterations: number;
}
type Step = { jobs: Job[] } | { done: Outcome };

/** A solved job, with what it saw at each of its samples. */
type Finished = [Solved, Seen[]];
type View = Partial<Angles> & { planes?: Grid[] };

/** Gives a function that runs jobs side by side. In the progress, each job counts as much as it has unknowns. */
function jobRunner(
  kernels: Kernels,
  problem: Request,
): (jobs: Job[], view: View, stage: string) => Promise<Finished[]> {
  let [done, total] = [0, 0];
  const run = async (job: Job, view: View, stage: string): Promise<Finished> => {
    const onProgress = inSteps(job.unknowns, (added) => {
      done += added;
      kernels.report({ done, total, stage });
    });
    const request = { problem, job, view: job.isCandidate ? view : {} };
    const result = await kernels.call<Finished>("scatter.solve", request, { bytes: job.bytes, onProgress });
    onProgress(1);
    return result;
  };
  return (jobs, view, stage) => {
    total += jobs.reduce((sum, job) => sum + job.unknowns, 0);
    kernels.report({ done, total, stage });
    return Promise.all(jobs.map((job) => run(job, view, stage)));
  };
}

/** Whether the job of some index gave the result at a wavelength. */
type Gives = (index: number, sample: number) => boolean;

/** For each wavelength, what the jobs saw that count there. */
function seenBy(finished: Finished[], wavelengths: number, counts: Gives = () => true): Seen[][] {
  const all = Array.from({ length: wavelengths }, (): Seen[] => []);
  for (const [index, [{ job }, seen]] of finished.entries()) {
    for (const [i, sample] of job.samples.entries()) if (counts(index, sample)) all[sample]?.push(seen[i] as Seen);
  }
  return all;
}

/** The jobs that gave the results, cut down to the wavelengths of some grids. */
function jobsFor(grids: Grid[], finished: Finished[], gives: Gives): Job[] {
  const wanted = new Set(grids.flatMap(({ samples }) => samples));
  return finished.flatMap(([{ job }], index) => {
    const samples = job.samples.filter((sample) => wanted.has(sample) && gives(index, sample));
    return samples.length > 0 ? [{ ...job, samples }] : [];
  });
}

function summarise(solved: Solved[]): Omit<ScatterStats, "backend" | "seconds"> {
  const { unknowns, order, cells } = solved
    .map(({ job }) => job)
    .filter((job) => job.isCandidate)
    .reduce((a, b) => (b.unknowns > a.unknowns ? b : a));
  const total = (key: "iterations" | "factorizations"): number => solved.reduce((sum, one) => sum + one[key], 0);
  return { unknowns, order, cells, iterations: total("iterations"), factorizations: total("factorizations") };
}

/** `scatter` in three dimensions. */
export async function scatterInSpace(
  checked: CheckedProblem,
  controls: Controls,
): Promise<ScatterSpectrum | ScatterEmission> {
  const setting = prepare(checked);
  const [problem, angles] = [setting.request, anglesOf(setting)];
  // Refuses planes that are too large before any work.
  gridsOf(setting, 0);
  return solve(controls, async (kernels) => {
    const [run, finished] = [jobRunner(kernels, problem), [] as Finished[]];
    const solved = (): Solved[] => finished.map(([one]) => one);
    const plan = (): Promise<Step> =>
      kernels.call("scatter.plan", { problem, solved: solved(), memoryLimit: kernels.memoryLimit });
    let step = await plan();
    for (; "jobs" in step; step = await plan()) {
      const { order, cells } = step.jobs[0] as Job;
      finished.push(...(await run(step.jobs, angles, `order ${order} on ${cells} cells`)));
    }
    const { lines } = step.done.spectrum;
    const gives: Gives = (index, sample) => (lines[sample] as Line).jobs.includes(index);
    const absorbed = lines.map((line) => line.absorbed);
    const result = { ...present(setting, step.done), ...absorptionShares(setting.names, absorbed) };
    if (setting.problem.pattern) result.pattern = toPattern(setting, angles, seenBy(finished, lines.length, gives));
    if (setting.problem.planes) {
      const peak = lines.reduce((a, b) => (extinctionOf(b) > extinctionOf(a) ? b : a));
      const planes = gridsOf(setting, lines.indexOf(peak));
      const mapped = await run(jobsFor(planes, finished, gives), { planes }, "planes");
      result.planes = toPlanes(setting, planes, seenBy(mapped, lines.length));
      finished.push(...mapped);
    }
    return { ...result, stats: { ...kernels.stats(), ...summarise(solved()) } };
  });
}
