import { check } from "../../check.js";
import { invalid } from "../../errors.js";
import { opticalResponse } from "../../materials/response.js";
import { listWavelengths } from "../../materials/wavelengths.js";
import type { Controls, Progress } from "../../results.js";
import { withInputWarnings } from "../../warnings/input.js";
import { rounded } from "../../wording.js";
import { diffractChecked } from "../diffract/diffract.js";
import { prepare } from "../diffract/request.js";
import type { Diffraction } from "../diffract/result.js";
import { type Absorption, absorb, ownAbsorptance } from "./absorption.js";
import { type DiodeFigures, diodeFigures } from "./diode.js";
import type { Stack } from "./features.js";
import { isPatterned } from "./sampling.js";
import { type CheckedCell, givenSamples, type SolarCellProblem, solarCellSchema, spanOf } from "./schema.js";
import { SUN_BAND } from "./sunlight.js";

const PROGRESS_STEPS = 1000;
/** Each call of `diffract` is shown as this share of the work that is left. */
const CALL_SHARE = 0.7;

/** The figures of a solar cell, with or without its inclusions. */
export interface CellFigures extends DiodeFigures {
  /** The short-circuit current in mA/cm², if every photon that the absorber takes gives one electron. */
  jsc: number;
  /** In mA/cm²: the errors of the solver and of the sampling together. */
  jscErrorEstimate: number;
  /** Per wavelength, the fraction of the light that the absorber's own material takes. */
  quantumEfficiency: number[];
}

/** `converged` says whether `jscErrorEstimate` is within the tolerance times `ceiling`. */
export interface SolarCell extends Diffraction, CellFigures {
  /** In mA/cm²: the current if every photon of the band were absorbed. */
  ceiling: number;
  /** The same cell without its inclusions. */
  bare: CellFigures;
  /** The relative rise over the bare cell: 0.1 is 10 % more. null if the bare cell gives no current. */
  gain: { jsc: number; efficiency: number } | null;
}

function checkAbsorbs({ layers }: Stack, absorbers: number[], [from, to]: [number, number]): void {
  const wavelengths = listWavelengths({ from, to, count: 200 });
  const absorbs = (index: number): boolean => {
    const { material, thickness } = layers[index] as Stack["layers"][number];
    const response = opticalResponse(material, wavelengths, `layers[${index}].material`);
    return thickness > 0 && response !== "pec" && [...response.eps, ...response.mu].some(([, loss]) => loss !== 0);
  };
  const idle = absorbers.find((index) => !absorbs(index));
  if (idle === undefined) return;
  const others = [...layers.keys()].filter(absorbs);
  const remedy =
    others.length > 0
      ? `Layers count from 0, and those that absorb are ${others.slice(0, 10).join(", ")}.`
      : "Give it a material with loss.";
  throw invalid(`absorber names layers[${idle}], which absorbs nothing from ${from} to ${to} nm. ${remedy}`);
}

/** Controls for one call after another, whose reports make one rising count. */
function inSequence(controls: Controls): () => Controls {
  let left = PROGRESS_STEPS;
  return () => {
    const [{ onProgress }, before, share] = [{ ...controls }, PROGRESS_STEPS - left, CALL_SHARE * left];
    if (typeof onProgress !== "function") return controls;
    left -= share;
    const report = ({ done, total, stage }: Progress): void =>
      onProgress({ done: Math.floor(before + (share * done) / total), total: PROGRESS_STEPS, stage });
    return { ...controls, onProgress: report };
  };
}

/** Nothing if the tolerance is met. */
function missedTolerance(absorption: Absorption, tolerance: number, isGiven: boolean): string | undefined {
  const { solverError, samplingError, ceiling, hasUnresolvedFringes } = absorption;
  if (solverError + samplingError <= tolerance * ceiling) return undefined;
  const [sampling, solver, allowed] = [samplingError, solverError, tolerance * ceiling].map((error) =>
    rounded(error, 2),
  );
  const extent = `The tolerance ${tolerance} is missed: it allows jsc an error of ${allowed} mA/cm², but the sampling may leave ${sampling} and the solver ${solver}.`;
  if (solverError > samplingError && !absorption.spectrum.converged) return extent;
  if (isGiven) return `${extent} Give more wavelengths, or only { from, to } to have them chosen.`;
  return hasUnresolvedFringes
    ? `${extent} A thick layer has too many fringes: give it coherent: false.`
    : `${extent} The spectrum has lines too narrow to resolve: raise the tolerance, or split the band.`;
}

/**
 * The current, voltage and efficiency of a solar cell under AM1.5G, beside those of the same cell without inclusions.
 * jsc = q ∫ A(λ) Φ(λ) dλ, where A is what the absorber's own material takes: loss in an inclusion is not current.
 *
 * @example
 * const { jsc, efficiency } = await solarCell({
 *   below: "Ag",
 *   layers: [{ thickness: 70, material: "ITO" }, { thickness: 250, material: "aSi" }],
 *   absorber: 1,
 *   wavelengths: { from: 300, to: 800 },
 * });
 *
 * @throws {OseenError} `INVALID_INPUT` if `absorber` is not the index of a layer that absorbs, and as `diffract` does.
 */
export async function solarCell(input: SolarCellProblem, controls: Controls = {}): Promise<SolarCell> {
  const problem = check(solarCellSchema, input);
  const { wavelengths } = problem;
  const sampled = { ...problem, wavelengths: givenSamples(wavelengths) ?? spanOf(wavelengths) };
  return withInputWarnings(sampled, () => solveCell(problem, controls));
}

async function solveCell(
  { absorber, diode, wavelengths, ...stack }: CheckedCell,
  controls: Controls,
): Promise<SolarCell> {
  const start = performance.now();
  const [absorbers, given, [shortest, longest]] = [[absorber].flat(), givenSamples(wavelengths), spanOf(wavelengths)];
  const band: [number, number] = [Math.max(shortest, SUN_BAND[0]), Math.min(longest, SUN_BAND[1])];
  // Faults are found here, where they are told of the user's own wavelengths.
  prepare({ ...stack, wavelengths: given ?? band });
  checkAbsorbs(stack, absorbers, band);

  const cell = await absorb(stack, absorbers, { given, band }, inSequence(controls));
  const figures = ({ current, solverError, samplingError }: Absorption, spectrum: Diffraction): CellFigures => ({
    jsc: current,
    jscErrorEstimate: solverError + samplingError,
    ...diodeFigures(current, diode),
    quantumEfficiency: ownAbsorptance(spectrum, absorbers),
  });
  const flat = {
    ...stack,
    method: { route: "auto" as const },
    layers: stack.layers.map((layer) => ({ ...layer, inclusions: [] })),
  };
  const quiet = { ...controls, onProgress: undefined };
  const own = figures(cell, cell.spectrum);
  const bare = isPatterned(stack)
    ? figures(
        await absorb(flat, absorbers, { given, band }, () => quiet),
        await diffractChecked({ ...flat, wavelengths: cell.spectrum.wavelengths }, quiet),
      )
    : structuredClone(own);
  controls.onProgress?.({ done: PROGRESS_STEPS, total: PROGRESS_STEPS, stage: "solving" });

  const missed = missedTolerance(cell, stack.tolerance, given !== undefined);
  const { warnings, converged, stats } = cell.spectrum;
  // A few wavelengths may miss the solver's share of the tolerance while their integral meets the whole.
  const ofSolver = converged
    ? warnings
    : missed
      ? warnings.map((warning) => `In the solver's share of it: ${warning}`)
      : [];
  return {
    ...own,
    ceiling: cell.ceiling,
    bare,
    gain:
      bare.efficiency > 0 ? { jsc: own.jsc / bare.jsc - 1, efficiency: own.efficiency / bare.efficiency - 1 } : null,
    ...cell.spectrum,
    converged: missed === undefined,
    warnings: [...(missed ? [missed] : []), ...ofSolver],
    stats: { ...stats, seconds: (performance.now() - start) / 1000 },
  };
}
