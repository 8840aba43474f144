import { z } from "zod";
import { check } from "../check.js";
import { invalid } from "../errors.js";
import { complexIndex } from "./response.js";
import { type Material, materialSchema } from "./schema.js";
import { listWavelengths, type Wavelengths, wavelengthsSchema } from "./wavelengths.js";

const argumentsSchema = z.object({ material: materialSchema, wavelengths: wavelengthsSchema });

/**
 * The refractive index n and the extinction coefficient k ≥ 0 of a material, at vacuum wavelengths in nm.
 *
 * @example
 * const { n, k } = refractiveIndex("Au", [500, 600]);
 *
 * @throws {OseenError} `MATERIAL_RANGE` if the material has no data at one of the wavelengths.
 */
export function refractiveIndex(material: Material, wavelengths: Wavelengths): { n: number[]; k: number[] } {
  const checked = check(argumentsSchema, { material, wavelengths });
  if (checked.material === "pec") {
    throw invalid(
      'material is "pec", and a perfect conductor has no finite index. Ask for a real metal, such as "Ag".',
    );
  }
  const index = complexIndex(checked.material, listWavelengths(checked.wavelengths), "material");
  return { n: index.map(([n]) => n), k: index.map(([, k]) => k) };
}
