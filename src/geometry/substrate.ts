import { z } from "zod";
import { type Material, materialSchema } from "../materials/schema.js";
import { lengthSchema } from "./particle.js";

const MOST_LAYERS = 200;

const stackSchema = z.strictObject({
  layers: z
    .array(z.strictObject({ thickness: lengthSchema.describe("In nm"), material: materialSchema }))
    .max(MOST_LAYERS)
    .optional()
    .describe("From the top down"),
  below: materialSchema.describe("The half-space under the layers"),
});

export const substrateSchema = z.union([materialSchema, stackSchema]);

/** Flat layers on a half-space, or the material of a half-space alone. The top face is z = 0. */
export type Substrate = z.input<typeof substrateSchema>;

/** A layer or the half-space, which is endlessly thick. `path` is what messages call its material. */
export interface Stratum {
  thickness: number;
  material: Material;
  path: string;
}

/** From the top down. */
export function strataOf(substrate: Substrate | undefined): Stratum[] {
  if (substrate === undefined) return [];
  if (typeof substrate !== "object" || !("below" in substrate))
    return [{ thickness: Infinity, material: substrate, path: "substrate" }];
  const layers = (substrate.layers ?? []).map((layer, i) => ({ ...layer, path: `substrate.layers[${i}].material` }));
  return [...layers, { thickness: Infinity, material: substrate.below, path: "substrate.below" }];
}
