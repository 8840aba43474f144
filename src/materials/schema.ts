import { z } from "zod";
import { didYouMean, listed, show } from "../wording.js";
import { builtInNames, nameHint } from "./built-in.js";
import { datasetSchema } from "./dataset.js";

const loss = z.number().min(0, {
  error: ({ input }) =>
    `is ${input}, which would be gain. Loss is positive whatever the time convention: pass ${-Number(input)}.`,
});

/** A relative permittivity or permeability: a real number, or `[real part, loss]`. */
const relativeConstant = z
  .union([z.number(), z.tuple([z.number(), loss]).readonly()], {
    error: ({ input }) => `is ${input === undefined ? "missing" : show(input)}. Give a number or [real part, loss].`,
  })
  .refine((value) => [value].flat().some((part) => part !== 0), {
    error: "is exactly 0, where the field is not determined. Give it a small loss, such as [0, 1e-6].",
  });

const indexSchema = z
  .strictObject({
    n: z.number().min(0).describe("The refractive index"),
    k: loss.optional().describe("The extinction coefficient. The default is 0"),
  })
  .refine(({ n, k }) => n !== 0 || Boolean(k), {
    error: "has n = k = 0, so eps is exactly 0 and the field is not determined. Give n and k small positive values.",
  });

const permittivitySchema = z.strictObject({
  eps: relativeConstant.describe("The relative permittivity, or `[real part, loss]`"),
  mu: relativeConstant.optional().describe("The relative permeability, in the same form. The default is 1"),
});

/** No optical resonance lies this high, while any frequency in Hz or rad/s does. */
const HIGHEST_ENERGY = 1e5;
const inElectronvolts = (schema: z.ZodNumber) =>
  schema.max(HIGHEST_ENERGY, {
    error: ({ input }) => `is ${input}, but must be an energy in eV. Multiply rad/s by 6.582e-16, or Hz by 4.136e-15.`,
  });

const freeElectrons = {
  epsInfinity: z.number().positive().optional().describe("The permittivity far above all resonances. The default is 1"),
  plasmaEnergy: inElectronvolts(z.number().min(0)).describe("ħωp in eV"),
  damping: inElectronvolts(loss).describe("ħγ in eV"),
};

export const drudeSchema = z.strictObject({ model: z.literal("drude"), ...freeElectrons });

const poleSchema = z.strictObject({
  strength: loss,
  energy: inElectronvolts(z.number().positive()).describe("Of the resonance, in eV"),
  damping: inElectronvolts(loss).describe("In eV"),
});

const MOST_POLES = 1000;

export const drudeLorentzSchema = z.strictObject({
  model: z.literal("drude-lorentz"),
  ...freeElectrons,
  poles: z
    .array(poleSchema)
    .max(MOST_POLES)
    .readonly()
    .describe("Each adds strength · energy² / (energy² − E² − i damping E) to ε"),
});

const names = [...builtInNames, "pec"] as const;

function unknownName(name: string): string {
  if (name.trim() !== "" && Number.isFinite(Number(name))) return `is ${show(name)}. Write an index without quotes.`;
  const hint = didYouMean(name, ["pec"]) || nameHint(name);
  return (
    `is ${show(name)}, which is not a built-in material.${hint} ` +
    `The names are ${listed(names, "and")}. For another, give its index, such as 1.33, or read its data from a file.`
  );
}

const isotropicForms = [
  z.number().positive({
    error: ({ input }) => `is ${input}, but an index must be greater than 0. Give a permittivity as { eps }.`,
  }),
  z.enum(names, { error: ({ input }) => unknownName(String(input)) }),
  indexSchema,
  permittivitySchema,
  drudeSchema,
  drudeLorentzSchema,
  datasetSchema,
] as const;

const noMaterial = {
  error: ({ input }: { input: unknown }): string =>
    `is ${input === undefined ? "missing" : show(input)}. A material is a real index, a name such as "Au" or "pec", ` +
    '{ n, k }, { eps: [re, loss] }, { model: "drude" or "drude-lorentz", ... } or the value of readMaterial.',
};

export const materialSchema = z.union(isotropicForms, noMaterial);

const penetrableSchema = materialSchema.refine((material): boolean => material !== "pec", {
  error: 'is "pec", but an anisotropic material must let the light in. Give a metal instead.',
});

const uniaxialSchema = z.strictObject({
  ordinary: penetrableSchema.describe("For a field across the axis"),
  extraordinary: penetrableSchema.describe("For a field along it"),
  axis: z
    .tuple([z.number(), z.number(), z.number()])
    .refine((axis) => Math.hypot(...axis) > 0, { error: "is [0, 0, 0], which has no direction." })
    .optional()
    .describe("Among the particle's own axes. The default is z"),
});

const principalSchema = z.tuple([penetrableSchema, penetrableSchema, penetrableSchema]);

const ownBiaxialSchema = z.strictObject({
  principal: principalSchema.describe("For a field along the particle's own x, y and z"),
});

/** The material of a particle of `scatter`, which may be uniaxial or biaxial. */
export const particleMaterialSchema = z.union([...isotropicForms, uniaxialSchema, ownBiaxialSchema], noMaterial);

const biaxialSchema = z.strictObject({
  principal: principalSchema.describe("For a field along x, along y and along the depth"),
});

const tiltedSchema = uniaxialSchema.extend({
  axis: uniaxialSchema.shape.axis.describe("In x, y and the depth. The default is along the depth"),
});

/** The material of a layer or an inclusion, which may be uniaxial or biaxial. */
export const layerMaterialSchema = z.union([materialSchema, tiltedSchema, biaxialSchema], noMaterial);

export type LayerMaterial = z.output<typeof layerMaterialSchema>;

/** The isotropic materials that one consists of, each with what its path adds. The first lies across all axes. */
export function principalParts(material: LayerMaterial): [string, Material][] {
  if (typeof material === "object" && "principal" in material)
    return material.principal.map((part, i) => [`.principal[${i}]`, part]);
  if (!isUniaxial(material)) return [["", material]];
  return (["ordinary", "extraordinary"] as const).map((key) => [`.${key}`, material[key]]);
}

export type UniaxialMaterial = z.output<typeof uniaxialSchema>;
export type ParticleMaterial = z.output<typeof particleMaterialSchema>;

export const isUniaxial = (material: ParticleMaterial): material is UniaxialMaterial =>
  typeof material === "object" && "ordinary" in material;

export const isIsotropic = (material: ParticleMaterial): material is Material => principalParts(material).length === 1;

/** What something is made of. Loss is positive in every form, whatever the time convention. */
export type Material = z.output<typeof materialSchema>;
/** ε = epsInfinity − plasmaEnergy² / (E² + i damping E) at photon energy E, with loss as +i. */
export type DrudeModel = z.output<typeof drudeSchema>;
/** A Drude model with resonances added. */
export type DrudeLorentzModel = z.output<typeof drudeLorentzSchema>;
