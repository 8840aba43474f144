/** What the numbers of a result of `scatter` or `mie` are called, whatever its source and its dimension. */

import { indexOfLargest } from "../../numerics/lists.js";
import type { Series } from "../../output/table.js";
import type { CrossSections, Emission, EnergyLoss, Fields, Measurements, Spectrum } from "./result.js";

export type ScatterResult = Spectrum<unknown> | Emission<unknown> | EnergyLoss;

/** What decides the unit of a cross section. */
interface Scale {
  dimension?: 2 | 3;
  units?: "optical" | "natural";
}

/** The least that says how much is absorbed and radiated. */
export type Powers = Scale & (CrossSections | Pick<Emission, "decayRate"> | Pick<EnergyLoss, "loss" | "emission">);

export interface Quantities {
  /** What the three are, with a capital. */
  label: string;
  /** Absent for decay rates, which are relative, and in natural units. */
  unit?: string;
  total: Series;
  radiated: Series;
  absorbed: Series;
}

/** The names of the units of length and of time. Natural units have none. */
export const unitsOf = ({ units }: Scale): { length: string; time: string } =>
  units === "natural" ? { length: "", time: "" } : { length: "nm", time: "fs" };

export function quantitiesOf(result: Powers): Quantities {
  if ("decayRate" in result) {
    const { total, radiative, nonradiative } = result.decayRate;
    return {
      label: "Relative decay rate",
      total: { name: "total rate", values: total },
      radiated: { name: "radiative rate", values: radiative },
      absorbed: { name: "nonradiative rate", values: nonradiative },
    };
  }
  if ("loss" in result) {
    const { loss, emission } = result;
    return {
      label: "Probability",
      unit: "1/eV",
      total: { name: "loss", values: loss },
      radiated: { name: "emission", values: emission },
      absorbed: { name: "absorption", values: loss.map((value, i) => value - (emission[i] as number)) },
    };
  }
  return {
    ...(result.dimension === 2
      ? { label: "Cross section per length", unit: "nm" }
      : { label: "Cross section", ...(result.units !== "natural" && { unit: "nm²" }) }),
    total: { name: "extinction", values: result.extinction },
    radiated: { name: "scattering", values: result.scattering },
    absorbed: { name: "absorption", values: result.absorption },
  };
}

/** What reaches each side of a substrate, and an objective. A side that takes nothing is left out. */
export function outgoingOf({ radiated, collected }: Pick<Fields, "radiated" | "collected">): Series[] {
  const sides = Object.entries(radiated ?? {}).map(([side, values]) => ({ name: `radiated ${side}`, values }));
  return [
    ...sides.filter(({ values }) => values.some(Boolean)),
    ...(collected ? [{ name: "collected", values: collected }] : []),
  ];
}

const POLES = ["dipole", "quadrupole", "octupole"];

/** The shares of the scattering, by degree and then electric before magnetic. */
export function multipolesOf({ multipoles }: Pick<Measurements, "multipoles">): Series[] {
  return (multipoles?.electric[0] ?? []).flatMap((_, i) =>
    (["electric", "magnetic"] as const).map((kind) => ({
      name: `${kind} ${POLES[i] ?? `l = ${i + 1}`}`,
      values: multipoles?.[kind].map((shares) => shares[i] as number) ?? [],
    })),
  );
}

/** The name of the field as a whole, and of its components. */
export function fieldNames({ polarization }: Pick<Fields, "polarization">): { whole: string; components: string[] } {
  return polarization
    ? { whole: polarization, components: [polarization] }
    : { whole: "E", components: ["Ex", "Ey", "Ez"] };
}

/** What the intensity of the pattern is. */
export function patternQuantity(result: Powers): { name: string; unit: string } {
  const { radiated, unit = "1" } = quantitiesOf(result);
  return { name: radiated.name, unit: `${unit}/${result.dimension === 2 ? "rad" : "sr"}` };
}

/** The index of the wavelength of largest extinction or total rate. */
export const peakOf = (result: Powers): number => indexOfLargest(quantitiesOf(result).total.values);
