import type { Kernels } from "../../backend/solve.js";
import type { eos } from "../../backend/wire.js";
import { invalid, OseenError } from "../../errors.js";
import { builtInDataset } from "../../materials/built-in.js";
import { datasetRange } from "../../materials/dataset.js";
import { fromModel, type MaterialFit, toModel } from "../../materials/poles.js";
import { type OpticalResponse, opticalResponse } from "../../materials/response.js";
import type { Material } from "../../materials/schema.js";
import { PHOTON_EV_NM } from "../../materials/units.js";
import { evenlySpaced } from "../../numerics/lists.js";
import { rounded, show } from "../../wording.js";
import { isConstant, reciprocal, type Scales } from "./scales.js";
import type { CheckedProblem } from "./schema.js";
import { extremes, isNonlinear, type Light } from "./source.js";

const FIT_SAMPLES = 64;
/** The share of a tolerance that the error of a fitted loss aims for. */
const FIT_SHARE = 0.25;
/** What a metal is fitted for if no tolerance is given. Its loss is a small part of its ε, and decides its absorption. */
const METAL_TOLERANCE = 0.08;
/** Of a band that is fitted: its longest wavelength over its shortest, unless more is asked for by name. */
const WIDEST_FIT = 8;
/** The highest wavenumber of a fitted pole, times the cell size. The default time step resolves it. */
const HIGHEST_POLE = 1.6;

/** What the materials of a run depend on. */
export interface Setting {
  problem: CheckedProblem;
  scales: Scales;
  light: Light;
  wavelengths: number[];
}

/** The material of a core or a coating, and its path. */
export interface Use {
  material: Material;
  path: string;
}

/** A material's constants at the wavelengths that matter to the run. */
export interface Sampled extends Use {
  wavelengths: number[];
  values: OpticalResponse | "pec";
  warning?: string;
}

const constant = (infinity: number): eos.Response => ({ infinity, poles: [] });

function dataRange(material: Material): [number, number] {
  if (typeof material === "string" && material !== "pec") return datasetRange(builtInDataset(material));
  return typeof material === "object" && "model" in material && material.model === "dataset"
    ? datasetRange(material)
    : [0, Number.POSITIVE_INFINITY];
}

/**
 * Evaluates a material over the pulse's band, the wavelengths and, with a nonlinear current, the second harmonic.
 *
 * @throws {OseenError} `INVALID_INPUT` for a negative constant; `MATERIAL_RANGE` if the data do not cover the band.
 */
export function sample({ material, path }: Use, { problem, scales, light, wavelengths: asked }: Setting): Sampled {
  if (problem.units === "natural" && material !== "pec" && !isConstant(material)) {
    const fault = `${path} is given in nanometres or electronvolts, which natural units do not have.`;
    throw invalid(`${fault} Give a constant and a current, or leave units out.`);
  }
  // Refuses a wavelength beyond the data, by its place in the user's list.
  opticalResponse(material, asked, path);
  const [[first, last], [from, to]] = [dataRange(material), light.band];
  const data = `${path} has data only from ${rounded(first, 7)} to ${rounded(last, 7)} nm`;
  const isCovered = from >= first && to <= last;
  if ((problem.source.band && !isCovered) || from >= last || to <= first) {
    const fault = `source covers ${rounded(from, 4)} to ${rounded(to, 4)} nm, but ${data}.`;
    throw new OseenError("MATERIAL_RANGE", `${fault} Keep its band within that range, or use a Drude-Lorentz model.`);
  }
  const wanted = [isNonlinear(problem) ? from / 2 : from, problem.source.band ? to : Math.min(to, WIDEST_FIT * from)];
  const [shortest, longest] = extremes([...wanted.map((end) => Math.min(Math.max(end, first), last)), ...asked]);
  const wavelengths = evenlySpaced(1 / shortest, 1 / longest, FIT_SAMPLES).map((inverse) => 1 / inverse);
  const values = opticalResponse(material, wavelengths, path);
  for (const quantity of values !== "pec" && isConstant(material) ? (["eps", "mu"] as const) : []) {
    const [real = 1] = (values as OpticalResponse)[quantity][0] ?? [];
    if (real > 0) continue;
    throw invalid(
      `${path} is ${show(material)}, a constant ${quantity} of ${rounded(real, 4)}. In the time domain a value that is not ` +
        `positive at all frequencies makes the field grow without bound. Give a dispersive material: ` +
        (scales.timeName
          ? `a name such as "Au", or { model: "drude", plasmaEnergy, damping }.`
          : "a current, which is a Drude term."),
    );
  }
  const warning = `${data}. The part of the pulse beyond that meets the fitted model, which is not checked there.`;
  return { material, path, wavelengths, values, ...(problem.source.pulse && !isCovered && { warning }) };
}

/** The shortest wavelength within a material, by the magnitude of its index. */
export function shortestWavelength({ wavelengths, values }: Sampled): number {
  const index = (i: number): number =>
    values === "pec" ? 1 : Math.sqrt(Math.hypot(...(values.eps[i] ?? [])) * Math.hypot(...(values.mu[i] ?? [])));
  return Math.min(...wavelengths.map((wavelength, i) => wavelength / index(i)));
}

/** Whether eps is negative at a wavelength that matters. */
export const isMetal = ({ values }: Sampled): boolean => values !== "pec" && values.eps.some(([real]) => real < 0);

/** The kernel's wavenumber for one electronvolt. */
const perElectronvolt = (scales: Scales): number => reciprocal(scales, PHOTON_EV_NM);

/** A material for the kernel, with the fits that it took. */
export async function resolve(
  kernels: Kernels,
  sampled: Sampled,
  { scales, problem, wavelengths: asked }: Setting,
  cellSize: number,
): Promise<{ medium: eos.Material; fits: MaterialFit[] }> {
  const { material, path, wavelengths, values } = sampled;
  const fits: MaterialFit[] = [];
  if (values === "pec") return { medium: { eps: constant(1), mu: constant(1), isConductor: true }, fits };
  const stride = Math.ceil(asked.length / (2 * FIT_SAMPLES));
  const { tolerance = isMetal(sampled) && !isNonlinear(problem) ? METAL_TOLERANCE : undefined } = problem;
  const focused = tolerance === undefined ? [] : asked.filter((_, i) => i % stride === 0);
  const atFocus = opticalResponse(material, focused, path) as OpticalResponse;
  const responseOf = async (quantity: "eps" | "mu"): Promise<eos.Response> => {
    if (quantity === "eps" && typeof material === "object" && "plasmaEnergy" in material)
      return fromModel(material, perElectronvolt(scales));
    const [real = 1] = values[quantity][0] ?? [];
    if (values[quantity].every(([re, im]) => re === real && im === 0)) return constant(real);
    const { response, ...errors } = await kernels.call("transient.fit", {
      frequencies: [...wavelengths, ...focused].map((wavelength) => reciprocal(scales, wavelength)),
      values: [...values[quantity], ...atFocus[quantity]].map(([re, im]) => [re, 0 - im]),
      highestFrequency: HIGHEST_POLE / cellSize,
      focus: tolerance && focused.length > 0 ? { count: focused.length, goal: FIT_SHARE * tolerance } : undefined,
    });
    const model = problem.units === "optical" && { model: toModel(response, perElectronvolt(scales)) };
    fits.push({ path, quantity, band: extremes(wavelengths), ...errors, ...model });
    return response;
  };
  const [{ infinity, poles }, mu] = [await responseOf("eps"), await responseOf("mu")];
  const around = scales.index ** 2;
  const eps = {
    infinity: infinity / around,
    poles: poles.map((pole) => ({ ...pole, strength: pole.strength / around })),
  };
  return { medium: { eps, mu, isConductor: false }, fits };
}
