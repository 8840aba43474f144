/** The rate at which an absorber makes pairs of carriers, by depth: G(z) = ∫ Φ(λ) a(z, λ) dλ, where a is the loss per nm. */

import { evenlySpaced } from "../../numerics/lists.js";
import { facesOf } from "../diffract/pattern.js";
import type { Profile } from "../diffract/request.js";
import type { Spectrum } from "./absorption.js";
import { bisect } from "./bisect.js";
import type { Stack } from "./features.js";
import { ascendingRows } from "./integrate.js";
import type { Part } from "./schema.js";
import { photocurrent, upTo, withSunRows } from "./sunlight.js";

/** From mA/(cm² nm) to 1/(cm³ s): over the elementary charge in mC, and times the nm in a cm. */
const TO_RATE = 1e7 / 1.602176634e-16;
/** In nm, between the first two depths of a wafer. Silicon takes ultraviolet light within 10 nm. */
const FIRST_STEP = 2;

/** Below the top of a layer. They are even where there may be fringes, and else crowd geometrically toward the top. */
export function depthsIn({ thickness, coherent }: Stack["layers"][number], count: number): number[] {
  const shares = evenlySpaced(0, 1, count);
  if (coherent || thickness <= FIRST_STEP * (count - 1)) return shares.map((share) => share * thickness);
  const at = (share: number, growth: number): number => (thickness * Math.expm1(growth * share)) / Math.expm1(growth);
  const growth = bisect(1e-9, 60, (own) => at(shares[1] as number, own) > FIRST_STEP);
  return shares.map((share) => at(share, growth));
}

/**
 * Those of one part after another. A depth on a face moves a hair into its layer.
 *
 * In a pattern the face may hold an edge at which the field is singular. So there it moves to the middle of the half
 * step that it stands for.
 */
export function profileOf({ layers }: Stack, parts: Part[], count: number): Profile {
  const faces = facesOf(layers);
  return parts.flatMap(({ layer, inclusion = null }) => {
    const [own, top] = [layers[layer] as Stack["layers"][number], faces[layer] as number];
    const depths = depthsIn(own, count);
    const isPatterned = own.coherent && layers.some(({ inclusions }) => inclusions.length > 0);
    const least = isPatterned ? (depths[1] as number) / 4 : 0;
    const hair = Math.min(own.thickness / 2, Math.max(1e-6, 1e-12 * (top + own.thickness), least));
    return depths.map((depth) => ({
      layer,
      inclusion,
      depth: top + Math.min(Math.max(depth, hair), own.thickness - hair),
    }));
  });
}

/** At the depths of each part, in 1/(cm³ s). The loss is linear between the samples. */
export function generationRates({ result: { wavelengths }, losses }: Spectrum, parts: Part[]): number[][] {
  const [rows, count] = [ascendingRows(wavelengths), (losses[0]?.length ?? 0) / parts.length];
  const intervals = count > 0 ? withSunRows(rows.map((row) => wavelengths[row] as number)) : [];
  return parts.map(({ longest = Number.POSITIVE_INFINITY }, part) => {
    const rates = new Array<number>(count).fill(0);
    for (const [i, nodes] of intervals.entries()) {
      const [from, to] = [nodes[0], nodes.at(-1)] as [number, number];
      for (const end of [0, 1]) {
        const share = (wavelength: number): number => Math.abs(1 - end - (wavelength - from) / (to - from));
        const [weight, own] = [
          TO_RATE * photocurrent(upTo(nodes, longest), share),
          losses[rows[i + end] as number] as number[],
        ];
        for (const [point, rate] of rates.entries())
          rates[point] = rate + weight * (own[part * count + point] as number);
      }
    }
    return rates;
  });
}
