/** Materials at complex frequencies. Constants and models hold there as they are, and tables are fitted. */

import type { Kernels } from "../../backend/solve.js";
import type { adapt, eos } from "../../backend/wire.js";
import { contentKeys } from "../../materials/content-key.js";
import { TRACE_OF_LOSS, UNREMARKABLE_LOSS } from "../../materials/medium.js";
import { fromModel, type MaterialFit, toModel } from "../../materials/poles.js";
import { complexIndex, type OpticalResponse, opticalResponse } from "../../materials/response.js";
import type { Material } from "../../materials/schema.js";
import { PHOTON_EV_NM } from "../../materials/units.js";
import { evenlySpaced } from "../../numerics/lists.js";
import type { CheckedProblem } from "./schema.js";

const FIT_SAMPLES = 24;
/** The highest frequency of a fitted pole, over that of the band. */
const HIGHEST_POLE = 20;
/**
 * Each pole of a fit has modes of its own beside it. The fit first tries poles whose damping over their frequency is this over
 * minQ, so that those modes are too broad to be sought, but no broader than the second number.
 */
const [LINE_WIDTH, BROADEST_LINE] = [1.4, 0.7];

const wavenumber = (wavelength: number): number => (2 * Math.PI) / wavelength;
const PER_ELECTRONVOLT = wavenumber(PHOTON_EV_NM);

/** So many wavelengths from one end of a band to the other, evenly spaced in frequency. */
export const across = ([from, to]: [number, number], count: number): number[] =>
  evenlySpaced(1 / from, 1 / to, count).map((inverse, i) => (i === 0 ? from : i === count - 1 ? to : 1 / inverse));

/** `null` is a perfect conductor. */
export type Continue = (material: Material, path: string) => Promise<adapt.Dispersion | null>;

/** Gives the function that continues a problem's materials, and the list to which it adds its fits. */
export function continuation(kernels: Kernels, problem: CheckedProblem): [Continue, MaterialFit[]] {
  const { band, minQ, tolerance, medium, above } = problem;
  const [wavelengths, keyOf, fits] = [across(band, FIT_SAMPLES), contentKeys(), [] as MaterialFit[]];
  const known = new Map<string, ReturnType<Continue>>();

  async function fitted(values: [number, number][], path: string): Promise<eos.Response> {
    const isLossless = values.every(([, loss]) => loss === 0);
    const { response, ...errors } = await kernels.call("transient.fit", {
      frequencies: wavelengths.map(wavenumber),
      values,
      highestFrequency: HIGHEST_POLE * wavenumber(band[0]),
      // A transparent material is smooth enough to be fitted to the tolerance.
      focus: isLossless ? { count: FIT_SAMPLES, goal: Math.max(tolerance, 1e-4) } : undefined,
      lineWidth: Math.min(LINE_WIDTH / minQ, BROADEST_LINE),
    });
    fits.push({ path, quantity: "eps", band, ...errors, model: toModel(response, PER_ELECTRONVOLT) });
    return response;
  }

  async function continued(material: Exclude<Material, "pec">, path: string): ReturnType<Continue> {
    const { eps, mu } = opticalResponse(material, wavelengths, path) as OpticalResponse;
    const isTable = typeof material === "string" || (typeof material === "object" && "model" in material);
    const isMedium = keyOf(material) === keyOf(medium ?? above ?? 1);
    const trace = isMedium ? TRACE_OF_LOSS : isTable ? UNREMARKABLE_LOSS : 0;
    const isClear = complexIndex(material, wavelengths, path).every(([, k]) => k <= trace);
    const values = eps.map(([re, im]): [number, number] => [re, isClear ? 0 : 0 - im]);
    const own = { path, mu: mu[0] as [number, number], fitted: false };
    const [real = 1, loss = 0] = values[0] ?? [];
    if (values.every(([re, im]) => re === real && im === loss))
      return { ...own, constant: [real, 0 - loss], oscillators: [] };
    const isModel = typeof material === "object" && "plasmaEnergy" in material;
    const { infinity, poles } = isModel ? fromModel(material, PER_ELECTRONVOLT) : await fitted(values, path);
    return {
      ...own,
      fitted: !isModel,
      constant: [infinity, 0],
      oscillators: poles.map((it) => [it.strength, it.frequency, it.damping]),
    };
  }

  const ofMaterial: Continue = async (material, path) => {
    if (material === "pec") return null;
    if (!known.has(keyOf(material))) known.set(keyOf(material), continued(material, path));
    const own = await known.get(keyOf(material));
    return own ? { ...own, path } : null;
  };
  return [ofMaterial, fits];
}

/** `work` for each item, one after the other, so that the fits are listed in the order of the problem. */
export async function inTurn<Item, Result>(items: Item[], work: (item: Item) => Promise<Result>): Promise<Result[]> {
  const all: Result[] = [];
  for (const item of items) all.push(await work(item));
  return all;
}
