import type { z } from "zod";
import { checkConsistency } from "./consistency.js";
import { keysSchema } from "./keys.js";

export const thunderstormSchema = keysSchema.superRefine(
  (problem, context) =>
    checkConsistency(problem, (path, message) => context.addIssue({ code: "custom", path, message })),
  { when: ({ issues }) => issues.length === 0 },
);

/** All in SI units. */
export type ThunderstormProblem = z.input<typeof thunderstormSchema>;
