import type { z } from "zod";
import { diffractSchema } from "../solvers/diffract/schema.js";
import type { SolverName } from "../solvers/list.js";
import { studySchema } from "../solvers/optimize/study/schema.js";
import { mapSchema } from "../solvers/periodic-green/map.js";
import { polarizabilitySchema } from "../solvers/polarizability/schema.js";
import { planarSchema } from "../solvers/scatter/planar/schema.js";
import { spatialSchema } from "../solvers/scatter/spatial/schema.js";
import { solarCellSchema } from "../solvers/solar-cell/schema.js";
import { thunderstormSchema } from "../solvers/thunderstorm/schema.js";
import { transientSchema } from "../solvers/transient/schema.js";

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
