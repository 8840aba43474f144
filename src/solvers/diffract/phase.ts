/** The phase of the order that is not diffracted. */

import { indexOfLargest, sum } from "../../numerics/lists.js";
import type { Complex } from "./light.js";
import type { Amplitudes, Diffraction } from "./result.js";

export type Side = "reflected" | "transmitted";
export const SIDES = ["reflected", "transmitted"] as const;

const square = ([re, im]: Complex): number => re * re + im * im;

/** In degrees, from −180 to 180. */
export const phaseOf = ([re, im]: Complex): number => (180 * Math.atan2(im, re)) / Math.PI;

/** Phases with whole turns added, so that none is more than half a turn from the one before. */
export function unwrapped(phases: number[]): number[] {
  let last = phases[0] as number;
  return phases.map((phase) => {
    last = phase + 360 * Math.round((last - phase) / 360);
    return last;
  });
}

/** The amplitudes of order [0, 0] at each wavelength, if the result has any. */
export function directWave({ orders }: Pick<Diffraction, "orders">, side: Side): Amplitudes[] {
  return orders.flatMap((all) => all.find(({ order: [m, n] }) => m === 0 && n === 0)?.[side] ?? []);
}

/** The two polarisations in which some amplitudes are best told: the helicities in circular light. */
export const componentsOf = ([first]: Amplitudes[]): (keyof Amplitudes)[] =>
  first ? (first.left ? ["left", "right"] : ["s", "p"]) : [];

export const powersOf = (waves: Amplitudes[], component: keyof Amplitudes): number[] =>
  waves.map((wave) => square(wave[component] as Complex));

/** The one of those that carries most power. */
export function strongestComponent(waves: Amplitudes[]): keyof Amplitudes {
  const all = componentsOf(waves);
  return all[indexOfLargest(all.map((component) => sum(powersOf(waves, component))))] as keyof Amplitudes;
}

/** The side on which the order [0, 0] leaves with more power. */
export function mainSide({ orders }: Pick<Diffraction, "orders">): Side {
  const powerOn = (side: Side): number => {
    const waves = directWave({ orders }, side);
    return sum([...powersOf(waves, "s"), ...powersOf(waves, "p")]);
  };
  return powerOn("transmitted") > powerOn("reflected") ? "transmitted" : "reflected";
}
