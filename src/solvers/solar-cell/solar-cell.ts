import { check } from "../../check.js";
import type { Controls, Progress } from "../../results.js";
import { withInputWarnings } from "../../warnings/input.js";
import { rounded } from "../../wording.js";
import { isFlat, prepare } from "../diffract/request.js";
import { absorberWarnings, checkAbsorbs } from "./absorbers.js";
import { type Absorption, absorb, solveAt, worstOf } from "./absorption.js";
import { profileOf } from "./generation.js";
import { cellFigures, type SolarCell } from "./result.js";
import {
  type CheckedCell,
  givenSamples,
  junctionsOf,
  type SolarCellProblem,
  solarCellSchema,
  spanOf,
} from "./schema.js";
import { SUN_BAND } from "./sunlight.js";

/** Of a generation profile, in each absorber. */
const USUAL_DEPTHS = 101;
const PROGRESS_STEPS = 1000;
/** Each call of `diffract` is shown as this share of the work that is left. */
const CALL_SHARE = 0.7;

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
  const [{ solverError, samplingError, ceiling }, { hasUnresolvedFringes }] = [
    worstOf(absorption.junctions),
    absorption,
  ];
  if (solverError + samplingError <= tolerance * ceiling) return undefined;
  const [sampling, solver, allowed] = [samplingError, solverError, tolerance * ceiling].map((error) =>
    rounded(error, 2),
  );
  const extent = `The tolerance ${tolerance} is missed: it allows jsc an error of ${allowed} mA/cm², but the sampling may leave ${sampling} and the solver ${solver}.`;
  if (solverError > samplingError && !absorption.spectrum.result.converged) return extent;
  if (isGiven) return `${extent} Give more wavelengths, or only { from, to } to have them chosen.`;
  return hasUnresolvedFringes
    ? `${extent} A thick layer has too many fringes: give it coherent: false.`
    : `${extent} The spectrum has lines too narrow to resolve: raise the tolerance, or split the band.`;
}

/**
 * The current, voltage and efficiency of a solar cell under AM1.5G, beside those of the same cell without inclusions.
 * jsc = q ∫ A(λ) Φ(λ) dλ, where A is what the absorber takes. A tandem has `junctions`, each with its absorber and diode.
 *
 * @example
 * const { jsc, efficiency } = await solarCell({
 *   below: "Ag",
 *   layers: [{ thickness: 70, material: "ITO" }, { thickness: 250, material: "aSi" }],
 *   absorber: 1,
 *   wavelengths: { from: 300, to: 800 },
 * });
 *
 * @throws {OseenError} `INVALID_INPUT` if `absorber` names no layer or inclusion that absorbs, and as `diffract` does.
 */
export async function solarCell(input: SolarCellProblem, controls: Controls = {}): Promise<SolarCell> {
  const problem = check(solarCellSchema, input);
  const { wavelengths } = problem;
  const sampled = { ...problem, wavelengths: givenSamples(wavelengths) ?? spanOf(wavelengths) };
  return withInputWarnings(sampled, () => solveCell(problem, controls));
}

async function solveCell(problem: CheckedCell, controls: Controls): Promise<SolarCell> {
  const start = performance.now();
  const { absorber: _, bandGap: __, diode: ___, junctions: tandem, generation, wavelengths, ...stack } = problem;
  const [junctions, given, [shortest, longest]] = [
    junctionsOf(problem),
    givenSamples(wavelengths),
    spanOf(wavelengths),
  ];
  const band: [number, number] = [Math.max(shortest, SUN_BAND[0]), Math.min(longest, SUN_BAND[1])];
  // Faults are found here, where they are told of the user's own wavelengths.
  prepare({ ...stack, wavelengths: given ?? band, convention: "engineering" }, []);
  checkAbsorbs(stack, junctions, band);

  const parts = junctions.map((junction) => junction.parts);
  const profile = generation ? profileOf(stack, parts.flat(), generation === true ? USUAL_DEPTHS : generation) : [];
  const cell = await absorb(stack, parts, { given, band, profile }, inSequence(controls));
  const { result: spectrum } = cell.spectrum;
  const flat = {
    ...stack,
    method: { route: "auto" as const },
    layers: stack.layers.map((layer) => ({ ...layer, inclusions: [] })),
  };
  const quiet = { ...controls, onProgress: undefined };
  const own = cellFigures(stack, junctions, cell, spectrum);
  const bare = isFlat(stack)
    ? structuredClone(own)
    : cellFigures(
        flat,
        junctions,
        await absorb(flat, parts, { given, band, profile }, () => quiet),
        (await solveAt(flat, spectrum.wavelengths, quiet)).result,
      );
  controls.onProgress?.({ done: PROGRESS_STEPS, total: PROGRESS_STEPS, stage: "solving" });

  const missed = missedTolerance(cell, stack.tolerance, given !== undefined);
  const { warnings, converged, stats } = spectrum;
  // A few wavelengths may miss the solver's share of the tolerance while their integral meets the whole.
  const [ofSolver = [], others] = converged ? [undefined, warnings] : [warnings.slice(0, 1), warnings.slice(1)];
  const misses = missed ? [missed, ...ofSolver.map((warning) => `In the solver's share of it: ${warning}`)] : [];
  return {
    ...own,
    ceiling: worstOf(cell.junctions).ceiling,
    bare,
    gain:
      bare.jsc * bare.efficiency > 0
        ? { jsc: own.jsc / bare.jsc - 1, efficiency: own.efficiency / bare.efficiency - 1 }
        : null,
    ...spectrum,
    converged: missed === undefined,
    warnings: [...misses, ...others, ...absorberWarnings(stack, junctions, tandem !== undefined)],
    stats: { ...stats, seconds: (performance.now() - start) / 1000 },
  };
}
