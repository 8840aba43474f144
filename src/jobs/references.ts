/** How a problem file names the file of a material, a mesh, a T-matrix, a sounding or a spectrum. */

import { z } from "zod";
import { soundingOptionsSchema } from "../materials/sounding.js";
import { spectralUnits } from "../materials/units.js";
import { meshUnits } from "../mesh/read.js";
import { spectrumOptionsSchema } from "../spectra/read.js";

const path = z.string().min(1);

export const fileReferenceSchema = z.strictObject({
  file: z.union([path, z.strictObject({ n: path, k: path })]),
  unit: z.enum(spectralUnits).optional(),
});
export const meshReferenceSchema = z.strictObject({ file: path, unit: z.enum(meshUnits) });
export const tMatrixReferenceSchema = z.strictObject({ file: path });
export const soundingReferenceSchema = soundingOptionsSchema.extend({
  file: path,
  kind: z.literal("table").optional(),
});

export const spectrumReferenceSchema = spectrumOptionsSchema.extend({ file: path });

export type FileReference = z.output<typeof fileReferenceSchema>;
