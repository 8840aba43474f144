import { z } from "zod";
import { lengthSchema, pointSchema } from "../../geometry/particle.js";
import { scattererSchema } from "../../geometry/scatterer.js";
import { substrateSchema } from "../../geometry/substrate.js";
import { materialSchema } from "../../materials/schema.js";
import { checkParticlesOrMesh, regionsSchema } from "../../mesh/regions.js";
import { meshSchema } from "../../mesh/schema.js";
import { stackSchema } from "../diffract/schema.js";
import { planeOptions } from "../scatter/keys.js";
import { checkFloating, routeSchema, spatialSchema } from "../scatter/spatial/schema.js";

const MOST_PARTICLES = 100;
const MOST_PROBES = 10_000;
const MOST_PLANES = 10;
/** The longest wavelength of a band over its shortest. One mesh serves all of it. */
const WIDEST_BAND = 8;

const bandSchema = z
  .tuple([lengthSchema, lengthSchema], { error: "must be two vacuum wavelengths in nm, such as [500, 900]." })
  .refine(([from, to]) => from < to, { error: "must go from a shorter to a longer wavelength, such as [500, 900]." })
  .refine(([from, to]) => to <= WIDEST_BAND * from, {
    error: `ends at more than ${WIDEST_BAND} times its start. Split it, and search each part.`,
  });

const planeSchema = z.strictObject({
  normal: z.enum(["x", "y", "z"]).describe("The plane's axes are the other two, in order. In layers z is the depth"),
  offset: pointSchema.def.items[0].default(0).describe("Its coordinate along the normal, in nm"),
  range: planeOptions.range.describe("In nm. By default the particles or one period, and a margin"),
  count: planeOptions.count,
});

const share = z.number().min(-10).max(10);

const keys = z.strictObject({
  particles: z.array(scattererSchema).min(1).max(MOST_PARTICLES).optional().describe("They must not overlap"),
  mesh: meshSchema.optional().describe("In place of particles: any shape, from a file"),
  regions: regionsSchema.optional(),
  curveFacets: spatialSchema.shape.curveFacets,
  medium: materialSchema.optional().describe("Around the particles. It must be transparent. The default is 1"),
  substrate: substrateSchema.optional().describe("Under the particles: a material, or layers on one"),
  period: stackSchema.shape.period,
  layers: stackSchema.shape.layers.optional().describe("In place of particles: a grating or a lattice, as in diffract"),
  above: materialSchema.optional().describe("The half-space over the layers. It must be transparent. The default is 1"),
  below: materialSchema.optional().describe("The half-space under them. The default is 1"),
  bloch: z
    .tuple([share, share])
    .optional()
    .describe("The wave vector along x and y, over 2π / a, where a is the first period. The default is [0, 0]"),
  band: bandSchema.describe("The vacuum wavelengths between which to search, in nm"),
  minQ: z.number().min(1).max(1e10).default(2).describe("Modes of a lower quality factor are left out"),
  tolerance: z.number().min(1e-8).max(0.03).default(1e-3).describe("Relative, on each complex frequency"),
  probes: z.array(pointSchema).max(MOST_PROBES).optional().describe("Points at which to give each mode's field, in nm"),
  planes: z.array(planeSchema).max(MOST_PLANES).optional().describe("Grids on which to give it"),
  convention: z.enum(["engineering", "physics"]).default("engineering").describe("Of the field: e^{+jωt} or e^{−iωt}"),
  method: z
    .strictObject({ route: routeSchema.describe('For particles. By default "revolution" if they share an axis') })
    .default({})
    .describe("Overrides the choice of the route"),
});

const OF_PARTICLES = ["medium", "substrate", "regions", "curveFacets"] as const;
const OF_LAYERS = ["layers", "period", "above", "below", "bloch"] as const;

function checkStructure({ value, issues }: z.core.ParsePayload<z.output<typeof keys>>): void {
  const refuse = (path: PropertyKey[], message: string): unknown =>
    issues.push({ code: "custom", path, input: undefined, message });
  const { particles, mesh, layers, substrate, method } = value;
  const own = (["particles", "mesh", "layers"] as const).find((key) => value[key]);
  const stray = (own === "layers" ? OF_PARTICLES : OF_LAYERS).find((key) => value[key] !== undefined);
  const thick = layers?.findIndex(({ coherent }) => !coherent) ?? -1;
  if (!own) refuse(["particles"], "is missing. Give particles, a mesh, or layers with a period.");
  else if (stray)
    refuse(
      [stray],
      `is given beside ${own}, but belongs to ${own === "layers" ? "particles" : "a pattern of layers"}. Leave one out.`,
    );
  else if (!layers) {
    checkParticlesOrMesh({ value, issues });
    if (value.curveFacets && !mesh) refuse(["curveFacets"], "is true, but there is no mesh. Leave it out.");
    if (substrate === undefined) checkFloating({ value: particles ?? [], issues }, ["particles"]);
  } else if (method.route) refuse(["method", "route"], "is given, but layers have only one route. Leave it out.");
  else if (layers.every(({ inclusions }) => inclusions.length === 0))
    refuse(["layers"], "has no inclusions. Modes are sought in a pattern: add one, and a period.");
  else if (thick >= 0)
    refuse(
      ["layers", thick, "coherent"],
      "is false, but a mode needs its phase. Make that layer the half-space below.",
    );
}

export const resonancesSchema = keys.check(checkStructure);

/** Particles, a grating or a lattice, and the band in which its modes are wanted. */
export type ResonancesProblem = z.input<typeof resonancesSchema>;
export type CheckedProblem = z.output<typeof resonancesSchema>;
