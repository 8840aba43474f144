import { check } from "../../check.js";
import { OseenError } from "../../errors.js";
import { pulseSummary } from "../../output/pulse-summary.js";
import { hasPowers, pulseSpectrumColumns, snapshotColumns, traceColumns } from "../../output/pulse-table.js";
import { csvTable } from "../../output/table.js";
import { vtkSeries, vtkSnapshot } from "../../output/vtk.js";
import type { Snapshots, Transient } from "../../transient/result.js";
import { type CheckedProblem, type TransientProblem, transientSchema } from "../../transient/schema.js";
import { transient } from "../../transient/transient.js";
import { type Solver, svgText } from "./solver.js";

/** Points times snapshots. Beyond this, their JSON and CSV come near the longest string that Node can hold. */
const MOST_WRITTEN_POINTS = 2_000_000;
/** What `--out` draws if the file asks for no snapshots. */
const USUAL_SNAPSHOTS: TransientProblem["snapshots"] = { count: [61, 61] };

function checkWritable({ snapshots }: CheckedProblem): void {
  if (!snapshots) return;
  const { times, count } = snapshots;
  const points = count[0] * count[1] * (Array.isArray(times) ? times.length : times);
  if (points <= MOST_WRITTEN_POINTS) return;
  const fault = `snapshots have ${points} points in all, but the command writes at most ${MOST_WRITTEN_POINTS}.`;
  throw new OseenError("TOO_LARGE", `${fault} Lower their count or their times, or call transient from a program.`);
}

/** Runs a pulse. Snapshots that only the files need are added to the problem, and kept out of the result. */
export const pulseSolver: Solver = async (input, controls, { wantsFiles } = {}) => {
  const [problem, given] = [check(transientSchema, input), input as TransientProblem];
  checkWritable(problem);
  const addsSnapshots = wantsFiles && !problem.snapshots;
  const run = await transient(addsSnapshots ? { ...given, snapshots: USUAL_SNAPSHOTS } : given, controls);
  const { snapshots: _, ...rest } = run;
  const result = addsSnapshots
    ? { ...rest, warnings: run.warnings.filter((text) => !text.includes("snapshots")) }
    : run;
  return { result, summary: () => pulseSummary(run), files: (title) => filesOf(run, title) };
};

function seriesFiles(run: Transient, snapshots: Snapshots): [string, string][] {
  const units = run.units === "natural" ? "natural units" : "times in fs and lengths in nm";
  const digits = String(snapshots.times.length - 1).length;
  const steps = snapshots.times.map((time, i) => ({ name: `snapshot-${String(i).padStart(digits, "0")}.vtk`, time }));
  return [
    ...steps.map(({ name }, i): [string, string] => [name, vtkSnapshot(snapshots, i, units)]),
    ["snapshots.vtk.series", vtkSeries(steps)],
  ];
}

async function filesOf(run: Transient, title: string): Promise<[string, string][]> {
  const { plotPulseSpectra, plotSnapshots, plotSpectrum, plotTraces } = await import("../../output/plot-node.js");
  const { snapshots, spectra } = run;
  const files: [string, string][] = [];
  if (snapshots?.times.length) {
    files.push(
      ...seriesFiles(run, snapshots),
      ["snapshots.csv", csvTable(snapshotColumns(run, snapshots))],
      ["snapshots.svg", svgText(plotSnapshots(run, { title }))],
    );
  }
  files.push(["traces.csv", csvTable(traceColumns(run))], ["traces.svg", svgText(plotTraces(run, { title }))]);
  if (spectra) {
    files.push(
      ["spectrum.csv", csvTable(pulseSpectrumColumns(run, spectra))],
      ["pulse-spectra.svg", svgText(plotPulseSpectra(run, { title }))],
    );
  }
  if (hasPowers(run)) files.push(["spectrum.svg", svgText(plotSpectrum(run, { title }))]);
  return files;
}
