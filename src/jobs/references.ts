/** How a problem file names the file of a material or of a mesh. */
import { z } from "zod";
import { spectralUnits } from "../materials/units.js";
import { meshUnits } from "../mesh/read.js";

export const fileReferenceSchema = z.strictObject({ file: z.string().min(1), unit: z.enum(spectralUnits).optional() });
export const meshReferenceSchema = z.strictObject({ file: z.string().min(1), unit: z.enum(meshUnits) });
