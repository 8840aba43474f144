import type { z } from "zod";
import { rounded, show } from "../wording.js";
import { cross, directionSchema, dot, unit, type Vector } from "./vector.js";

/** Vectors typed to four digits are perpendicular to about this. */
export const LARGEST_COSINE = 1e-3;

export interface Wave {
  direction: Vector;
  polarization: Vector;
}

/** The keys of a plane wave. Their object needs `checkTransverse`. */
export const waveKeys = {
  direction: directionSchema.default([0, 0, 1]).describe("In which the wave travels. Its length does not matter"),
  polarization: directionSchema.default([1, 0, 0]).describe("Of the electric field, at right angles to the direction"),
};

export function checkTransverse({ value: { direction, polarization }, issues }: z.core.ParsePayload<Wave>): void {
  const overlap = Math.abs(dot(unit(direction), unit(polarization)));
  if (!(overlap > LARGEST_COSINE)) return;
  const angle = rounded((Math.acos(Math.min(overlap, 1)) * 180) / Math.PI, 3);
  const message =
    `is ${show(polarization)}, at ${angle}° to the direction ${show(direction)}. ` +
    "Light is transverse: give a polarization at right angles to it.";
  issues.push({ code: "custom", path: ["polarization"], input: polarization, message });
}

/** With unit vectors, and a polarization that is exactly transverse. */
export function unitWave(wave: Wave): Wave {
  const direction = unit(wave.direction);
  return { direction, polarization: cross(unit(cross(direction, unit(wave.polarization))), direction) };
}

/** The direction of E for `"s"`, across the plane of the wave's direction and z, or `"p"`, within it. Along z, p is x. */
export function polarizationOf(name: "s" | "p", direction: Vector): Vector {
  const [x, y, z] = unit(direction);
  const s: Vector = x === 0 && y === 0 ? [0, 1, 0] : unit([-y, x, 0]);
  return name === "s" ? s : z < 0 ? cross([x, y, z], s) : cross(s, [x, y, z]);
}
