import { z } from "zod";
import { particleSchema, pointSchema } from "../../geometry/particle.js";
import { directionSchema } from "../../geometry/vector.js";
import { checkTransverse, waveKeys } from "../../geometry/wave.js";
import { materialSchema } from "../../materials/schema.js";
import { namesUnit, wavelengthsSchema } from "../../materials/wavelengths.js";
import { planeOptions } from "../scatter/keys.js";

const MOST_PARTICLES = 100;
const MOST_PROBES = 1000;
const MOST_SAMPLES = 100_000;
const MOST_SNAPSHOTS = 1000;
export const MOST_STEPS = 100_000_000;

/** Squares and products of these stay far from overflow and underflow. */
const size = z.number().positive().min(1e-12).max(1e12);
const strength = z.number().min(-1e30).max(1e30);
const isSizeable = (value: number): boolean => Math.abs(value) >= 1e-30;

const currentSchema = z
  .strictObject({
    alpha: strength.min(0).describe("The square of the plasma frequency, in 1/fs²"),
    beta: strength.default(0).describe("In nm/fs² over the unit of the field"),
    gamma: strength.min(0).default(0).describe("The damping, in 1/fs"),
  })
  .describe("dJ/dt = (alpha − beta ρ) E − gamma J in the core, with J and ρ divided by ε₀");

const CHI2_KEYS = [..."xyz"].flatMap((i) => [..."xyz"].flatMap((j) => [..."xyz"].map((k) => i + j + k)));

const nonlinearKeys = {
  current: currentSchema.optional(),
  chi2: z
    .strictObject(Object.fromEntries(CHI2_KEYS.map((key) => [key, strength.optional()])))
    .optional()
    .describe(
      "Pᵢ/ε₀ = Σ χᵢⱼₖ Eⱼ Eₖ in the core, along the particle's own axes. xyz stands for xzy too, unless that is given",
    ),
  chi3: strength.optional().describe("P/ε₀ = chi3 |E|² E in the core. Both are over the unit of the field"),
};
const [sphere, ellipsoid, rod, box, cylinder] = particleSchema.options;
const carrierSchema = z.discriminatedUnion("shape", [
  sphere.safeExtend(nonlinearKeys),
  ellipsoid.safeExtend(nonlinearKeys),
  rod.safeExtend(nonlinearKeys),
  box.safeExtend(nonlinearKeys),
  cylinder.safeExtend(nonlinearKeys),
]);

const gaussianSchema = z
  .strictObject({
    width: size.describe("The time in which the envelope falls to 1/e"),
    center: z.number().min(0).max(1e12).optional().describe("The time of the peak. By default five widths"),
    wavelength: size.optional().describe("Of the carrier. Without it the pulse is the envelope alone"),
  })
  .describe("exp(−s²/width²) sin(ωs), with s = t − center");

const samplesSchema = z
  .strictObject({
    step: size.describe("The time between two values"),
    values: z.preprocess(
      (input: readonly number[] | Float64Array) =>
        input instanceof Float64Array ? Array.from(input.subarray(0, MOST_SAMPLES + 1)) : input,
      z
        .array(strength)
        .min(2)
        .max(MOST_SAMPLES)
        .refine((values) => values.some(isSizeable), { error: "are all zero, so there is no pulse." }),
    ),
  })
  .describe("The cubic spline through values at the times 0, step, 2 step and so on");

const pulseKeys = {
  band: z
    .tuple([size, size])
    .refine(([from, to]) => from < to, { error: "must go from a shorter to a longer wavelength, such as [400, 900]." })
    .optional()
    .describe("The vacuum wavelengths that a Gaussian pulse is to cover. By default a little more than `wavelengths`"),
  pulse: z.union([gaussianSchema, samplesSchema]).optional().describe("A pulse of your own, in place of band"),
  amplitude: strength
    .refine(isSizeable, { error: "is zero or nearly so, which leaves no pulse." })
    .default(1)
    .describe("A factor on the pulse"),
};

const sourceSchema = z
  .discriminatedUnion("kind", [
    z.strictObject({ kind: z.literal("plane-wave"), ...waveKeys, ...pulseKeys }).check(checkTransverse),
    z.strictObject({
      kind: z.literal("dipole"),
      position: pointSchema.describe("Of the dipole. It may lie inside a particle"),
      orientation: directionSchema.describe("Of its moment"),
      ...pulseKeys,
    }),
  ])
  .refine(({ band, pulse }) => !(band && pulse), { error: "has both band and pulse. Give one of them." });

const snapshotsSchema = z.strictObject({
  times: z
    .union([z.array(z.number().min(0).max(1e12)).min(1).max(MOST_SNAPSHOTS), z.int().min(1).max(MOST_SNAPSHOTS)])
    .default(6)
    .describe("A list, or how many to spread over the passage of the pulse"),
  normal: z.enum(["x", "y", "z"]).default("y").describe("The plane's axes are the other two, in order"),
  offset: pointSchema.def.items[0].optional().describe("Along the normal. By default through the first particle"),
  range: planeOptions.range,
  count: planeOptions.count,
});

export const transientSchema = z
  .strictObject({
    particles: z.array(carrierSchema).min(1).max(MOST_PARTICLES).describe("They must not overlap"),
    medium: materialSchema.default(1).describe("Around the particles: one real index"),
    source: sourceSchema.prefault({ kind: "plane-wave" }).describe("A pulse, as a plane wave or from a dipole"),
    scheme: z.enum(["stable", "published"]).default("stable").describe('"published" is that of Lin and Jakobsen'),
    units: z.enum(["optical", "natural"]).default("optical").describe("nm and fs, or any length unit with c = 1"),
    cellSize: size.optional().describe("By default from the smallest particle and the shortest wavelength in it"),
    tolerance: z
      .number()
      .min(1e-4)
      .max(0.5)
      .optional()
      .describe(
        "Relative, on the cross sections or decay rates at `wavelengths`. It chooses cellSize, and adds errorEstimate",
      ),
    timeStep: size.optional().describe("By default a little under the stable limit"),
    duration: size.optional().describe("Without it or steps, the run lasts until the field has died away"),
    steps: z.int().min(1).max(MOST_STEPS).optional().describe("In place of duration"),
    decay: z
      .number()
      .min(1e-20)
      .max(0.1)
      .default(1e-8)
      .describe(
        "The share of its peak energy at which a field has died. With tolerance the default is (tolerance / 30)²",
      ),
    probes: z.array(pointSchema).max(MOST_PROBES).default([]).describe("Points at which to record the field"),
    wavelengths: wavelengthsSchema.optional().describe("At which to give spectra"),
    snapshots: snapshotsSchema.optional().describe("The field on a plane, at some times"),
  })
  .refine(({ duration, steps }) => duration === undefined || steps === undefined, {
    error: "has both duration and steps. Give one of them, or neither to run until the field has died away.",
  })
  .refine(({ units, wavelengths }) => units !== "natural" || !namesUnit(wavelengths), {
    path: ["wavelengths", "unit"],
    error: 'is given, but with units: "natural" lengths have no unit. Leave out one of the two.',
  })
  .superRefine(({ tolerance, wavelengths, particles, units, cellSize, timeStep, steps, scheme }, context) => {
    const needs: [unknown, string][] = [
      [!wavelengths, "wavelengths, since it holds for the spectrum. Give some"],
      [
        particles.some(({ current, chi2, chi3 }) => current || chi2 || chi3),
        "particles without a current, chi2 or chi3. Leave it out, and compare two values of cellSize",
      ],
      [units === "natural", "lengths in nm. Leave units out"],
      [
        !cellSize && (timeStep || steps || scheme === "published"),
        "a cellSize beside timeStep, steps or the published scheme. Give one",
      ],
    ];
    const need = tolerance !== undefined && needs.find(([isLacking]) => isLacking)?.[1];
    if (need) context.addIssue({ code: "custom", path: ["tolerance"], message: `needs ${need}.` });
  })
  .refine(({ scheme, particles }) => scheme === "stable" || !particles.some(({ chi2, chi3 }) => chi2 || chi3), {
    path: ["scheme"],
    error: 'is "published", which has no chi2 or chi3. Leave it out.',
  })
  .check(({ value: { source, probes }, issues }) => {
    if (issues.length > 0 || source.kind !== "dipole") return;
    const index = probes.findIndex((probe) => probe.every((x, axis) => x === source.position[axis]));
    const message = "is at the dipole, where the field is infinite. Move it aside.";
    if (index >= 0) issues.push({ code: "custom", path: ["probes", index], input: probes[index], message });
  });

/** Particles in a light pulse. Lengths are in nm and times in fs, unless `units` says otherwise. */
export type TransientProblem = z.input<typeof transientSchema>;
export type CheckedProblem = z.output<typeof transientSchema>;
export type Carrier = z.output<typeof carrierSchema>;
