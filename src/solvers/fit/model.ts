/** What a base problem predicts for the rows of a measurement. */

import { isRecord } from "../../check.js";
import { invalid } from "../../errors.js";
import { sum } from "../../numerics/lists.js";
import type { Controls } from "../../results.js";
import type { Quantity } from "../../spectra/schema.js";
import { diffract } from "../diffract/diffract.js";
import type { Diffraction } from "../diffract/result.js";
import type { DiffractProblem } from "../diffract/schema.js";
import { mie } from "../scatter/mie.js";
import type { Spectrum } from "../scatter/result.js";
import { scatter } from "../scatter/scatter.js";
import type { ScatterProblem } from "../scatter/schema.js";
import { byAngle, nearTo, type Rows } from "./data.js";
import type { CheckedProblem } from "./schema.js";

type Base = CheckedProblem["base"];
type Solved = Diffraction | Spectrum<unknown>;

/** One list for each series of the rows. */
export interface Prediction {
  values: number[][];
  /** Bounds on their errors. */
  errors: number[][];
  results: Solved[];
}

/** The values of a quantity, and the factor from each error estimate to a bound on the error. */
type Curve = [values: number[] | undefined, gain: (value: number, index: number) => number];

const DEGREES = 180 / Math.PI;

function ofLayers(result: Diffraction, quantity: Quantity): Curve {
  const { transmittance, reflectance, absorptance } = result;
  if (quantity === "absorptance") return [absorptance.map(sum), () => 1];
  if (quantity === "absorbance")
    return [transmittance.map((value) => -Math.log10(Math.max(value, 1e-30))), (value) => Math.min(1e3, 10 ** value)];
  const own: Partial<Record<Quantity, number[]>> = { transmittance, reflectance, psi: result.psi, delta: result.delta };
  return [own[quantity], () => (quantity === "psi" || quantity === "delta" ? DEGREES : 1)];
}

/** With a `scale`, the extinction stands for the absorbance of an unknown concentration. */
function ofParticles(result: Spectrum<unknown>, quantity: Quantity, scale: boolean): Curve {
  const { extinction, scattering, absorption, collected, absorbance = scale ? extinction : undefined } = result;
  if (quantity === "transmittance")
    return [
      result.absorbance?.map((value) => 10 ** -value),
      (value, i) => value * Math.LN10 * (result.absorbance?.[i] as number),
    ];
  const own: Partial<Record<Quantity, number[] | undefined>> = {
    extinction,
    scattering,
    absorption,
    collected,
    absorbance,
  };
  return [own[quantity], Math.abs];
}

function remedyFor({ solver }: Base, quantity: Quantity): string {
  if (solver === "diffract") {
    return quantity === "psi" || quantity === "delta"
      ? "Only a flat stack whose layers are all coherent has ψ and Δ."
      : "Layers have a reflectance, a transmittance, an absorptance and an absorbance: name the right quantity.";
  }
  const remedies: Partial<Record<Quantity, string>> = {
    absorbance: "Give base a cuvette, or set scale: true for an unknown concentration.",
    transmittance: "Give base a cuvette, or export the absorbance.",
    collected: "Give base a collection.",
  };
  return (
    remedies[quantity] ?? "Particles in a plane wave have cross sections and an absorbance: name the right quantity."
  );
}

/** `base` at the wavelengths of some rows, and at their angle. */
export function atRows(base: Base, { wavelengths, theta }: Rows, indices: number[]): Base {
  const angle = theta?.[indices[0] as number];
  if (angle !== undefined && base.solver !== "diffract")
    throw invalid("data has angles of incidence, but base is no stack of layers. Leave them out, and give base.light.");
  const light = angle !== undefined && { light: { ...(base.light as object), theta: angle } };
  return { ...base, ...light, wavelengths: indices.map((i) => wavelengths[i]) };
}

export async function predict(base: Base, rows: Rows, scale: boolean, controls: Controls): Promise<Prediction> {
  const solveAt = (indices: number[]): Promise<Solved> => {
    const { solver, gradient: _, ...problem } = atRows(base, rows, indices);
    if (solver === "diffract") return diffract(problem as DiffractProblem, controls);
    return (solver === "mie" ? mie : scatter)(problem as ScatterProblem, controls);
  };
  const results = await Promise.all(byAngle(rows).map(solveAt));
  if (sum(results.map(({ wavelengths }) => wavelengths.length)) !== rows.wavelengths.length)
    throw invalid("base.light has several angles. Give it one, or give data the angle of each row.");
  const curves = rows.series.map(({ quantity, values: measured }) => {
    const pairs = results.flatMap((result) => {
      const [values, gain] = "orders" in result ? ofLayers(result, quantity) : ofParticles(result, quantity, scale);
      if (!values) throw invalid(`data has ${quantity}, but base gives none. ${remedyFor(base, quantity)}`);
      return values.map((value, i) => [value, gain(value, i) * (result.errorEstimate[i] as number)] as const);
    });
    return {
      values: pairs.map(([value], i) => nearTo(quantity, value, measured[i] as number)),
      errors: pairs.map(([, error]) => error),
    };
  });
  return { values: curves.map(({ values }) => values), errors: curves.map(({ errors }) => errors), results };
}

/** Refuses ψ and Δ at normal incidence, where they are the same for every isotropic stack. */
export function checkAngle({ base, data }: CheckedProblem): void {
  const theta = data.theta ?? (isRecord(base.light) ? base.light.theta : undefined);
  if ((data.psi || data.delta) && theta === undefined && base.solver === "diffract")
    throw invalid(
      "data has ψ or Δ, but no angle of incidence. Give that of the ellipsometer as base.light.theta, such as 70.",
    );
}
