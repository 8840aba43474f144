import type { z } from "zod";
import { thunderstormSchema } from "../atmosphere/schema.js";
import { diffractSchema } from "../diffraction/schema.js";
import { mapSchema } from "../periodic/map.js";
import { planarSchema } from "../scattering/planar/schema.js";
import { spatialSchema } from "../scattering/spatial/schema.js";
import { solarCellSchema } from "../solar/schema.js";
import { polarizabilitySchema } from "../statics/schema.js";
import { transientSchema } from "../transient/schema.js";
import type { SolverName } from "./registry.js";
import { studySchema } from "./study/schema.js";

const baseSchemas = {
  scatter: [spatialSchema, planarSchema],
  mie: [spatialSchema, planarSchema],
  polarizability: [polarizabilitySchema],
  periodicGreen: [mapSchema],
  thunderstorm: [thunderstormSchema],
  diffract: [diffractSchema],
  solarCell: [solarCellSchema],
  transient: [transientSchema],
};

/** What a problem file may hold for each solver. A second schema is that of two dimensions. */
export const schemas: Record<SolverName, z.ZodType[]> = {
  ...baseSchemas,
  optimize: [studySchema(Object.keys(baseSchemas))],
};
