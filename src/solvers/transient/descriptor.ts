import { check } from "../../check.js";
import { OseenError } from "../../errors.js";
import { spectrumEstimateFigures } from "../../output/estimates.js";
import { csvFile, type DataFile } from "../../output/files.js";
import type { Figure } from "../../output/svg.js";
import { vtkSeries } from "../../output/vtk.js";
import type { Controls } from "../../results.js";
import { defineSolver, type Solution, type SolveOptions } from "../solver.js";
import { missedSnapshots, type Snapshots, type Transient } from "./result.js";
import { type CheckedProblem, type TransientProblem, transientSchema } from "./schema.js";
import { pulseSummary } from "./summary.js";
import {
  hasPowers,
  pulseSpectrumColumns,
  pulseSweepTable,
  snapshotColumns,
  traceColumns,
  vtkSnapshot,
} from "./tables.js";
import { transient } from "./transient.js";

/** Points times snapshots. Beyond this, their JSON and CSV come near the longest string that Node can hold. */
const MOST_WRITTEN_POINTS = 2_000_000;
/** What `--out` draws if the file asks for no snapshots. */
const USUAL_SNAPSHOTS = { times: 6, count: [61, 61] } satisfies TransientProblem["snapshots"];

function checkWritable({ snapshots }: CheckedProblem): void {
  if (!snapshots) return;
  const { times, count } = snapshots;
  const points = count[0] * count[1] * (Array.isArray(times) ? times.length : times);
  if (points <= MOST_WRITTEN_POINTS) return;
  const fault = `snapshots have ${points} points in all, but the command writes at most ${MOST_WRITTEN_POINTS}.`;
  throw new OseenError("TOO_LARGE", `${fault} Lower their count or their times, or call transient from a program.`);
}

function seriesFiles(run: Transient, snapshots: Snapshots): DataFile[] {
  const units = run.units === "natural" ? "natural units" : "times in fs and lengths in nm";
  const digits = String(snapshots.times.length - 1).length;
  const steps = snapshots.times.map((time, i) => ({ name: `snapshot-${String(i).padStart(digits, "0")}.vtk`, time }));
  return [
    ...steps.map(({ name }, i) => ({ name, text: () => vtkSnapshot(snapshots, i, units) })),
    { name: "snapshots.vtk.series", text: () => vtkSeries(steps) },
    csvFile("snapshots", () => snapshotColumns(run, snapshots)),
  ];
}

function filesOf(run: Transient): DataFile[] {
  const { snapshots, spectra } = run;
  return [
    ...(spectra ? [csvFile("spectrum", () => pulseSpectrumColumns(run, spectra))] : []),
    csvFile("traces", () => traceColumns(run)),
    ...(snapshots?.times.length ? seriesFiles(run, snapshots) : []),
  ];
}

async function figuresOf(run: Transient): Promise<Figure[]> {
  const { plotPulseSpectra, plotSnapshots, plotTraces } = await import("./plot.js");
  const { plotPowers } = await import("../scatter/plot.js");
  const candidates = [
    [hasPowers(run), "spectrum.svg", "The spectrum", plotPowers],
    [run.spectra, "pulse-spectra.svg", "The incident and the radiated spectrum", plotPulseSpectra],
    [true, "traces.svg", "The field and the energy against time", plotTraces],
    [run.snapshots?.times.length, "snapshots.svg", "Field maps as the pulse passes", plotSnapshots],
  ] as const;
  const figures = candidates.flatMap(([exists, name, caption, plot]): Figure[] =>
    exists ? [{ name, caption, draw: (page) => plot(run, page) }] : [],
  );
  const { wavelengths, errorEstimate = [] } = run;
  return [...figures, ...(await spectrumEstimateFigures({ wavelengths, errorEstimate }))];
}

/** Runs a pulse. Snapshots that only the files need are added to the problem, and kept out of the result. */
async function solvePulse(
  given: TransientProblem,
  controls: Controls,
  { wantsFiles }: SolveOptions = {},
): Promise<Solution> {
  const problem = check(transientSchema, given);
  checkWritable(problem);
  const addsSnapshots = wantsFiles && !problem.snapshots;
  const run = await transient(addsSnapshots ? { ...given, snapshots: USUAL_SNAPSHOTS } : given, controls);
  const { snapshots, ...rest } = run;
  const ofAdded = missedSnapshots(USUAL_SNAPSHOTS.times - (snapshots?.times.length ?? 0));
  const result = addsSnapshots ? { ...rest, warnings: run.warnings.filter((text) => text !== ofAdded) } : run;
  return {
    result,
    estimated: run.errorEstimate && "all",
    summary: () => pulseSummary(run),
    files: () => filesOf(run),
    figures: () => figuresOf(run),
  };
}

export const transientSolver = defineSolver<TransientProblem, Transient>({
  schemas: [transientSchema],
  solve: solvePulse,
  sweepTable: pulseSweepTable,
  loadScene: () => import("./scene.js"),
  previews: ({ cellSize, timeStep, steps, tolerance: _, ...problem }) =>
    typeof cellSize === "number" && !timeStep && !steps ? [{ ...problem, cellSize: 2 * cellSize }] : [],
  hasCostlyTolerance: true,
  units: 'Lengths are in nm, times in fs and angles in degrees, unless units is "natural".',
  docs: { name: "pulses", title: "Light pulses", guide: "transient.md" },
});
