// Turns the zod schemas of the built package into JSON Schema, as their input is written.
import { z } from "zod";
import { materialSchema } from "../../dist/materials/schema.js";
import { wavelengthsSchema } from "../../dist/materials/wavelengths.js";
import { meshSchema } from "../../dist/mesh/schema.js";
import { doublesSchema, indicesSchema } from "../../dist/numerics/arrays.js";
import { tMatrixDataSchema } from "../../dist/t-matrix/modes.js";

/** @typedef {z.core.JSONSchema.JSONSchema} Json */

/**
 * Makes every use of a schema a reference to one definition.
 * @param {z.ZodType} schema
 * @param {string} id
 * @param {Json} [keywords]
 */
export function define(schema, id, keywords = {}) {
  z.globalRegistry.add(schema, { ...schema.meta(), ...keywords, id });
}

define(materialSchema, "Material");
define(wavelengthsSchema, "Wavelengths");
define(meshSchema, "Mesh");
define(tMatrixDataSchema, "TMatrixData");
// These two are checked by code, which zod cannot translate.
define(doublesSchema, "Doubles", { type: "array", items: { type: "number" } });
define(indicesSchema, "Indices", { type: "array", items: { type: "integer", minimum: 0 } });

/**
 * Draft 7, which editors know best. Checks that tie several keys together are left out.
 * @param {z.ZodType} schema
 * @returns {{ root: Json, definitions: Record<string, Json> }}
 */
export function toJsonSchema(schema) {
  /** @type {Record<string, Json>} */
  const found = {};
  /** @type {(context: { zodSchema: unknown, jsonSchema: Json }) => void} */
  const override = ({ zodSchema, jsonSchema }) => {
    // zod drops the default of a value that is transformed.
    if (zodSchema instanceof z.ZodDefault) jsonSchema.default = zodSchema.def.defaultValue;
    // It takes a union for optional if a branch is preprocessed.
    if (zodSchema instanceof z.ZodObject && jsonSchema.properties) {
      const { shape } = zodSchema;
      jsonSchema.required = Object.keys(shape).filter((key) => !shape[key].safeParse(undefined).success);
    }
    // A first check that only words a message hides the object behind it.
    if (zodSchema instanceof z.ZodPipe && zodSchema.in instanceof z.ZodCustom && zodSchema.out instanceof z.ZodObject) {
      const { root, definitions } = toJsonSchema(zodSchema.out);
      if (!jsonSchema.$ref && !jsonSchema.allOf) Object.assign(jsonSchema, root);
      Object.assign(found, definitions);
    }
  };
  const options = /** @type {const} */ ({ target: "draft-7", io: "input", unrepresentable: "any" });
  const { $schema: _, definitions, ...root } = z.toJSONSchema(schema, { ...options, override });
  return { root, definitions: { ...found, ...Object(definitions) } };
}
