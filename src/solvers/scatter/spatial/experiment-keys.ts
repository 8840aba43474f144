/** The keys that say what is measured in three dimensions, and which of them make no sense together. */

import { z } from "zod";
import type { fem } from "../../../backend/wire.js";
import { isRecord } from "../../../check.js";
import { invalid } from "../../../errors.js";
import { lengthSchema } from "../../../geometry/particle.js";
import { type Light, scanOf } from "./light.js";

const MOST_MULTIPOLES = 30;

const cuvetteSchema = z
  .strictObject({
    molarity: z.number().positive().max(100).optional().describe("Moles of particles, or of whole clusters, per litre"),
    particlesPerMl: z.number().positive().max(1e23).optional().describe("In place of molarity"),
    pathCm: z.number().positive().max(1e6).default(1).describe("The length of the light's path, in cm"),
  })
  .refine(({ molarity, particlesPerMl }) => (molarity === undefined) !== (particlesPerMl === undefined), {
    error: "must have one of molarity and particlesPerMl, such as { molarity: 1e-10 }.",
  });

const dampingSchema = z
  .strictObject({
    factor: z.number().min(0).max(10).default(1).describe("A, in the added rate A v_F / L"),
    meanFreePath: lengthSchema.optional().describe("L in nm. By default 4 V / S of each core or coating"),
    plasmaEnergy: z.number().positive().max(100).optional().describe("ħωp in eV, for a metal that is not known"),
    damping: z.number().min(0).max(100).optional().describe("ħγ of that metal's bulk, in eV"),
  })
  .refine(({ plasmaEnergy, damping }) => (plasmaEnergy === undefined) === (damping === undefined), {
    error: "has only one of plasmaEnergy and damping. Give both, or neither.",
  });

const flag = (meaning: string) => z.boolean().optional().describe(meaning);

export const experimentKeys = {
  orientation: z.literal("random").optional().describe("The mean over all orientations of the whole cluster"),
  cuvette: cuvetteSchema.optional().describe("Gives the absorbance of a dilute colloid"),
  surfaceDamping: dampingSchema.optional().describe("Adds the collisions of a metal's electrons with its surface"),
  multipoles: z
    .int()
    .min(1)
    .max(MOST_MULTIPOLES)
    .optional()
    .describe("Gives the shares of the scattering about the origin, up to this degree"),
  force: flag("Gives the mean force and torque on each particle"),
  asymmetry: flag("Gives the mean cosine of the scattering angle"),
  backscattering: flag("Gives 4π times the scattering per steradian toward the source"),
  magnetic: flag("Gives H at the probes and on the planes too"),
  surface: flag("Gives the mean and the peak of |E|² and |E|⁴ on the surface, and its charge"),
};

export type ExperimentKeys = z.output<z.ZodObject<typeof experimentKeys>>;

type Asked = ExperimentKeys & {
  light: Light;
  pattern?: { mueller?: boolean | undefined } | undefined;
} & Partial<Record<"substrate" | "collection" | "probes" | "planes" | "spread" | "tMatrices" | "gradient", unknown>>;

type Key = keyof Asked | "pattern.mueller";

const has = (problem: Asked, key: Key): boolean =>
  key === "pattern.mueller" ? Boolean(problem.pattern?.mueller) : problem[key] !== undefined && problem[key] !== false;

const NEAR: Key[] = ["probes", "planes", "surface"];
const OF_WAVES: Key[] = ["cuvette", "asymmetry", "backscattering", "pattern.mueller"];

/** Each is a clause about the problem if it holds, the keys that it rules out, and the reason. */
function conflicts(problem: Asked): [string | false, Key[], string][] {
  const { light, orientation, spread, substrate, tMatrices } = problem;
  const supported = substrate !== undefined && "substrate is given";
  const random = orientation === "random" && 'orientation is "random"';
  const kind = "orientation" in light ? "dipole" : light.kind;
  const is = (name: typeof kind, noun: string): string | false => kind === name && `light is ${noun}`;
  return [
    [random, ["substrate"], "a particle on a substrate does not tumble"],
    [random, [...NEAR, "pattern", "collection", "force"], "that belongs to one orientation"],
    [spread !== undefined && "spread is given", NEAR, "a point has no fixed place on particles that differ"],
    [supported, ["cuvette"], "the particles of a colloid float freely"],
    [supported, ["multipoles", "asymmetry"], "what it reflects mixes the waves that the particles scatter"],
    [
      Boolean(scanOf(problem)) && "light.scan is given",
      ["substrate"],
      "on a substrate each position needs its own solve, as in a sweep of light.position",
    ],
    [
      Boolean(scanOf(problem)) && "light.scan is given",
      ["pattern", "multipoles", "spread", "tMatrices", "gradient"],
      "a map has only the loss and the emission beside shapes of one size",
    ],
    [
      Boolean(tMatrices) && "tMatrices is given",
      [...NEAR, "substrate"],
      "a T-matrix holds only far from its particle, in a uniform medium",
    ],
    [is("dipole", "a dipole"), [...OF_WAVES, "force"], "that needs light with an intensity and a direction"],
    [is("electron", "an electron"), [...OF_WAVES, "force"], "that needs light with an intensity and a direction"],
    [is("electron", "an electron"), NEAR, "its field is a pulse, with no amplitude to compare with"],
    [is("beam", "a beam"), ["cuvette", "pattern.mueller"], "that is defined for a plane wave"],
  ];
}

export function checkExperiment({ value, issues }: z.core.ParsePayload<Asked>): void {
  const refuse = (key: Key, message: string): unknown =>
    issues.push({ code: "custom", path: key.split("."), input: undefined, message });
  for (const [clause, keys, reason] of conflicts(value)) {
    const key = clause && keys.find((name) => has(value, name));
    if (key) refuse(key, `is given, but ${clause}, and ${reason}. Leave one out.`);
  }
  if (value.magnetic && !value.probes && !value.planes)
    refuse("magnetic", "is true, but there is no place to give H at. Add probes or planes.");
}

/** The schema fills in a default light, so this looks at a problem that is not yet checked. */
export function refuseLightOnRandom(input: unknown): void {
  if (!isRecord(input) || input.orientation !== "random" || input.light === undefined) return;
  const reason = "the mean is over all directions, in unpolarised light, and dichroism gives left minus right";
  throw invalid(`light is given, but orientation is "random": ${reason}. Leave one out.`);
}

/** The powers besides the cross sections that a problem asks for, as the kernels take them. */
export const wantedOf = ({
  multipoles = 0,
  force = false,
  asymmetry = false,
  backscattering = false,
}: ExperimentKeys): Required<fem.Wanted> => ({ multipoles, force, asymmetry, backscattering });
