/** Drude-Lorentz models as the kernels' sums of poles, and back. `unit` is the kernel's wavenumber for one electronvolt. */

import type { eos } from "../backend/wire.js";
import { rounded } from "../wording.js";
import type { DrudeLorentzModel, DrudeModel } from "./schema.js";

/** A fit with a larger relative error gets a warning. */
const POOR_FIT = 0.05;

/** The Drude-Lorentz model that stood in for a table or for a constant with loss. */
export interface MaterialFit {
  /** The first place that has the material, such as "particles[0].material". */
  path: string;
  quantity: "eps" | "mu";
  /** The vacuum wavelengths between which it was fitted. */
  band: [number, number];
  /** The largest |fit − data| / |data| in that band. */
  error: number;
  /** The largest error of the loss, over the loss or a tenth of its largest value, whichever is more. */
  lossError: number;
  /** A material for any solver, with `eps` as the quantity. Absent in natural units. */
  model?: DrudeLorentzModel;
}

export function fromModel(model: DrudeModel | DrudeLorentzModel, unit: number): eos.Response {
  const poles = [
    { strength: (unit * model.plasmaEnergy) ** 2, frequency: 0, damping: unit * model.damping },
    ...("poles" in model ? model.poles : []).map(({ strength, energy, damping }) => ({
      strength: strength * (unit * energy) ** 2,
      frequency: unit * energy,
      damping: unit * damping,
    })),
  ];
  return { infinity: model.epsInfinity ?? 1, poles: poles.filter(({ strength }) => strength > 0) };
}

export function toModel({ infinity, poles }: eos.Response, unit: number): DrudeLorentzModel {
  const free = poles.find(({ frequency }) => frequency === 0);
  return {
    model: "drude-lorentz",
    epsInfinity: infinity,
    plasmaEnergy: Math.sqrt(free?.strength ?? 0) / unit,
    damping: (free?.damping ?? 0) / unit,
    poles: poles
      .filter((pole) => pole !== free)
      .map(({ strength, frequency, damping }) => ({
        strength: strength / frequency ** 2,
        energy: frequency / unit,
        damping: damping / unit,
      })),
  };
}

/** `lengthName` is the unit of the band, with a leading space. */
export function fitWarning({ path, quantity, band, error }: MaterialFit, lengthName: string): string[] {
  if (error <= POOR_FIT) return [];
  const [from, to] = band.map((end) => rounded(end, 4));
  return [
    `The Drude-Lorentz fit to ${quantity} of ${path} is up to ${rounded(100 * error, 2)} % off, from ${from} to ` +
      `${to}${lengthName}. Narrow the band, or give a model of your own.`,
  ];
}
