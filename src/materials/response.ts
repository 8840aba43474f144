import type { numerics } from "../backend/wire.js";
import { invalid, OseenError } from "../errors.js";
import { rounded } from "../wording.js";
import { builtInDataset } from "./built-in.js";
import { type Dataset, datasetIndex, datasetRange } from "./dataset.js";
import type { DrudeLorentzModel, DrudeModel, Material } from "./schema.js";
import { PHOTON_EV_NM, toNanometres } from "./units.js";

type Pair = [number, number];
export type Penetrable = Exclude<Material, "pec">;

/** Relative permittivity and permeability per wavelength, as `[re, im]` under e^{+jωt}: loss makes `im` negative. */
export type OpticalResponse = numerics.Material;

/** A material at one wavelength, in the form that defines it. The second number of each pair is the positive loss. */
type Constants = { index: Pair } | { eps: Pair; mu: Pair };

/** A wavelength this close to the end of the data, relatively, is that end after a change of unit. */
const ROUND_OFF = 1e-12;

/**
 * Evaluates a checked material at vacuum wavelengths in nm. `path` names it in messages.
 *
 * @throws {OseenError} `MATERIAL_RANGE` where it has no data; `INVALID_INPUT` where eps is 0 or not finite.
 */
export function opticalResponse(material: Material, wavelengths: number[], path: string): OpticalResponse | "pec" {
  if (material === "pec") return "pec";
  const response: OpticalResponse = { eps: [], mu: [] };
  for (const [i, constants] of evaluate(material, wavelengths, path).entries()) {
    const { eps, mu } = "index" in constants ? { eps: square(constants.index), mu: [1, 0] as Pair } : constants;
    if (!eps.every(Number.isFinite)) throw notFinite(path, wavelengths[i]);
    if (eps[0] === 0 && eps[1] === 0) {
      const fault = `${path} has eps exactly 0 at ${wavelengths[i]} nm, where the field is not determined.`;
      throw invalid(`${fault} Give it a small loss.`);
    }
    // 0 − x, unlike −x, never gives −0.
    response.eps.push([eps[0], 0 - eps[1]]);
    response.mu.push([mu[0], 0 - mu[1]]);
  }
  return response;
}

/** `[n, k]` per wavelength, with n + ik = √eps √mu. So k ≥ 0, and n < 0 where eps and mu are both negative. */
export function complexIndex(material: Penetrable, wavelengths: number[], path: string): Pair[] {
  return evaluate(material, wavelengths, path).map((constants) => {
    if ("index" in constants) return constants.index;
    const [[a, b], [c, d]] = [root(constants.eps), root(constants.mu)];
    return [a * c - b * d, a * d + b * c];
  });
}

function evaluate(material: Penetrable, wavelengths: number[], path: string): Constants[] {
  if (typeof material === "string") {
    const label = path === "material" ? `material "${material}"` : `material "${material}" (${path})`;
    return sample(builtInDataset(material), wavelengths, label);
  }
  if (typeof material === "number") return wavelengths.map(() => ({ index: [material, 0] }));
  if ("eps" in material) return wavelengths.map(() => ({ eps: toPair(material.eps), mu: toPair(material.mu ?? 1) }));
  if (!("model" in material)) return wavelengths.map(() => ({ index: [material.n, material.k ?? 0] }));
  if (material.model === "dataset") return sample(material, wavelengths, path);
  return wavelengths.map((wavelength) => {
    const eps = oscillatorPermittivity(material, PHOTON_EV_NM / wavelength);
    if (!eps.every(Number.isFinite)) throw notFinite(path, wavelength);
    return { eps, mu: [1, 0] };
  });
}

function sample(dataset: Dataset, wavelengths: number[], label: string): Constants[] {
  const [shortest, longest] = datasetRange(dataset);
  const covers = (wavelength: number) =>
    wavelength >= shortest * (1 - ROUND_OFF) && wavelength <= longest * (1 + ROUND_OFF);
  return wavelengths.map((wavelength, i) => {
    const refuse = (fault: string) =>
      new OseenError("MATERIAL_RANGE", `wavelengths[${i}] is ${rounded(wavelength, 13)}, but ${label} ${fault}`);
    if (shortest > longest) throw refuse("has n and k at no common wavelength. Give tables that overlap.");
    if (!covers(wavelength)) {
      const span = `from ${rounded(shortest, 7)} to ${rounded(longest, 7)} nm`;
      throw refuse(`has data only ${span}. ${rangeRemedy(wavelength, covers)}`);
    }
    const index = datasetIndex(dataset, Math.min(Math.max(wavelength, shortest), longest));
    if (!(index[0] >= 0 && Number.isFinite(index[0]))) {
      throw refuse("has a formula that gives no real, positive index there. Check its coefficients and its range.");
    }
    return { index };
  });
}

function rangeRemedy(wavelength: number, covers: (wavelength: number) => boolean): string {
  const mayBeEnergy = wavelength < 10 && covers(toNanometres(wavelength, "eV"));
  const asEnergy = mayBeEnergy
    ? ` For photon energies write { values: [${rounded(wavelength, 12)}], unit: "eV" }.`
    : "";
  // Nobody means a wavelength of 100 µm or more by a number that is also an ordinary one in nm.
  for (const [unit, factor] of wavelength < 100 ? Object.entries({ µm: 1e3, m: 1e9 }) : []) {
    if (covers(wavelength * factor)) {
      const [given, meant] = [rounded(wavelength, 12), rounded(wavelength * factor, 12)];
      return `Wavelengths are in nanometres; if this is ${given} ${unit}, pass ${meant}.${asEnergy}`;
    }
  }
  if (asEnergy) return `Wavelengths are in nanometres.${asEnergy}`;
  return "Data are never extrapolated: stay within that range, or use a material file or a model that covers more.";
}

/** `[re, loss]` at a photon energy in eV. The Drude term is an oscillator that resonates at 0. */
function oscillatorPermittivity(model: DrudeModel | DrudeLorentzModel, energy: number): Pair {
  const eps: Pair = [model.epsInfinity ?? 1, 0];
  const add = (weight: number, resonance: number, damping: number) => {
    if (weight === 0) return;
    const [detuning, friction] = [resonance ** 2 - energy ** 2, damping * energy];
    const scale = weight / (detuning ** 2 + friction ** 2);
    eps[0] += scale * detuning;
    eps[1] += scale * friction;
  };
  add(model.plasmaEnergy ** 2, 0, model.damping);
  for (const pole of "poles" in model ? model.poles : []) {
    add(pole.strength * pole.energy ** 2, pole.energy, pole.damping);
  }
  return eps;
}

function notFinite(path: string, wavelength: number | undefined): OseenError {
  return invalid(
    `${path} has no finite eps at ${wavelength} nm. Check the size of its numbers, and give every pole some damping.`,
  );
}

function toPair(value: number | readonly [number, number]): Pair {
  return typeof value === "number" ? [value, 0] : [value[0], value[1]];
}

function square([n, k]: Pair): Pair {
  return [(n - k) * (n + k), 2 * n * k];
}

/** The square root in the first quadrant of a number with `im` ≥ 0, free of cancellation. */
function root([re, im]: Pair): Pair {
  const larger = Math.sqrt(Math.hypot(re / 2, im / 2) + Math.abs(re / 2));
  const smaller = larger === 0 ? 0 : Math.abs(im) / (2 * larger);
  return re >= 0 ? [larger, smaller] : [smaller, larger];
}
