import { check } from "../../check.js";
import { estimateFigures } from "../../output/estimates.js";
import { csvFile, type DataFile } from "../../output/files.js";
import type { Figure } from "../../output/svg.js";
import type { Controls } from "../../results.js";
import { PREVIEW_TOLERANCE } from "../previews.js";
import { defineSolver, type Solution, type SolveOptions } from "../solver.js";
import type { CheckedStorm } from "./keys.js";
import type { Storm, StormGrid, StormHistory } from "./result.js";
import { type ThunderstormProblem, thunderstormSchema } from "./schema.js";
import {
  currentColumns,
  densityColumn,
  fieldChangeColumns,
  flashColumns,
  probeColumns,
  stormSummary,
  stormSweepTable,
  vtkChannels,
  vtkGrid,
} from "./tables.js";
import { thunderstorm } from "./thunderstorm.js";
import { stormViews } from "./views.js";

const HISTORY_SAMPLES = 241;
const MOST_PLOTTED_READINGS = 1e5;

/** The problem with a history, and with the section and the volume as its first two grids. */
function withViews(problem: CheckedStorm): ThunderstormProblem {
  const samples = Math.min(HISTORY_SAMPLES, Math.ceil(MOST_PLOTTED_READINGS / problem.probes.length));
  return { ...problem, history: problem.history ?? samples, grids: [...stormViews(problem), ...problem.grids] };
}

/** Solves a thunderstorm. The section, the volume and the history that only the files need are kept out of the result. */
async function solveStorm(
  input: ThunderstormProblem,
  controls: Controls,
  { wantsFiles }: SolveOptions = {},
): Promise<Solution> {
  const problem = check(thunderstormSchema, input);
  const { history, grids, ...rest } = await thunderstorm(wantsFiles ? withViews(problem) : problem, controls);
  const [[section, volume], own] = [grids as [StormGrid, StormGrid], wantsFiles ? grids.slice(2) : grids];
  const result: Storm = { ...rest, grids: own, ...(problem.history && { history }) };
  const [{ probes }, { flashes }] = [problem, result];

  function files(): DataFile[] {
    const written = [csvFile("currents", () => currentColumns(result))];
    if (probes.length > 0) {
      written.push(
        csvFile("probes", () => [...probeColumns(result, probes), densityColumn(result)]),
        csvFile("history", () => probeColumns(history as StormHistory, probes)),
      );
    }
    if (flashes.length > 0) {
      written.push(
        csvFile("flashes", () => flashColumns(flashes)),
        { name: "channels.vtk", text: () => vtkChannels(flashes) },
      );
    }
    if (flashes.length > 0 && probes.length > 0) {
      written.push(csvFile("field-changes", () => fieldChangeColumns(flashes, probes)));
    }
    return [
      ...written,
      { name: "storm.vtk", text: () => vtkGrid(volume) },
      ...own.map((grid, i) => ({ name: `grid-${i}.vtk`, text: () => vtkGrid(grid) })),
    ];
  }

  async function figures(): Promise<Figure[]> {
    const { plotStormHistory, plotStormSection } = await import("./plot.js");
    const map: Figure = {
      name: "section.svg",
      caption: "The potential in a section",
      draw: (page) => plotStormSection(section, flashes, page),
    };
    const traces: Figure = {
      name: "history.svg",
      caption: "The field against time",
      draw: (page) => plotStormHistory(history as StormHistory, probes, page),
    };
    const across = { label: "Time (s)", values: result.times };
    const errors = await estimateFigures({ across, label: "Relative error", values: result.errorEstimate });
    return probes.length > 0 ? [map, traces, ...errors] : [map];
  }
  const claims = result.errorEstimate.filter((estimate) => estimate !== null).length;
  const estimated = claims === 0 ? undefined : claims < result.times.length ? "part" : "all";
  return { result, estimated, summary: () => stormSummary(result, probes), files, figures };
}

export const thunderstormSolver = defineSolver<ThunderstormProblem, Storm>({
  schemas: [thunderstormSchema],
  solve: solveStorm,
  sweepTable: stormSweepTable,
  loadScene: () => import("./scene.js"),
  previews: ({ grids: _, times, ...problem }) =>
    problem.method ? [] : [{ ...problem, times: [Math.min(...times)], tolerance: PREVIEW_TOLERANCE }],
  units: "All values are in SI units.",
  docs: { name: "thunderstorm", title: "Thunderstorms", guide: "thunderstorm.md" },
});
