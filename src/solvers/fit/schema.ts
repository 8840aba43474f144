import { z } from "zod";
import { measuredSchema } from "../../spectra/schema.js";
import { baseFault, baseSchemaOf, studyParametersSchema } from "../optimize/study/schema.js";

const MOST_PARAMETERS = 50;

/** What the result calls the numbers that `scale` and `baseline` add. */
export const LINEAR_TERMS = ["scale", "baseline", "baseline slope"] as const;

export const fitSchema = z
  .strictObject({
    base: baseSchemaOf(["scatter", "mie", "diffract"]).describe(
      "The model, with its own `solver`. Its wavelengths only mark the band of the data that is fitted",
    ),
    data: measuredSchema.describe("What was measured. A problem file may name it as `{ file }`"),
    parameters: studyParametersSchema.describe("The numbers to vary, each with its range and the paths that it `sets`"),
    scale: z.boolean().default(false).describe("Fits a factor on the model, as for an unknown concentration"),
    baseline: z
      .enum(["constant", "linear"])
      .optional()
      .describe("Fits an offset, or a straight line against wavelength"),
    bin: z.int().min(1).default(1).describe("Averages so many neighbouring rows, so that fewer wavelengths are solved"),
    samples: z
      .int()
      .min(0)
      .max(100_000)
      .optional()
      .describe("Starts that are tried over the ranges. For each parameter 100 if the model is exact, and else 2"),
  })
  .superRefine(({ base, data, parameters, scale, baseline }, context) => {
    const fault = (path: string[], message: string | undefined): void => {
      if (message) context.addIssue({ code: "custom", path, message });
    };
    const count = Object.keys(parameters).length;
    if (count === 0)
      fault(
        ["parameters"],
        'is empty. Give one or more, such as { radius: { min: 5, max: 50, sets: "particles.0.radius" } }.',
      );
    if (count > MOST_PARAMETERS)
      fault(["parameters"], `has ${count} keys, but at most ${MOST_PARAMETERS} are allowed.`);
    for (const [name, { sets, integer }] of Object.entries(parameters)) {
      for (const { path } of sets) fault(["parameters", name, "sets"], baseFault(base, path));
      if (integer)
        fault(["parameters", name, "integer"], "is true, but a fit needs real numbers. Sweep over whole ones.");
      if ((scale || baseline) && LINEAR_TERMS.some((term) => name === term || name.startsWith(`${term} of `)))
        fault(["parameters", name], "has a name that the fit gives to a number of its own. Rename it.");
    }
    if ((scale || baseline) && (data.psi || data.delta))
      fault([scale ? "scale" : "baseline"], "is given, but ψ and Δ are ratios, which have neither. Leave it out.");
  });

/** A model, a measured spectrum, and the numbers of the model that are to be found. */
export type FitProblem = z.input<typeof fitSchema>;
export type CheckedProblem = z.output<typeof fitSchema>;
