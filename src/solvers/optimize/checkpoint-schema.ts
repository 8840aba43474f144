/** The stored form of a search. */
import { z } from "zod";

/** Raise this when the format changes, or when an algorithm would ask for other designs than before. */
export const CHECKPOINT_VERSION = 1;

const point = z.array(z.number().min(0).max(1));

const entrySchema = z.union([
  z.strictObject({
    point,
    values: z.array(z.number()).min(1),
    constraints: z.array(z.number()).optional(),
    gradient: z.array(z.number()).optional(),
    converged: z.literal(false).optional(),
  }),
  z.strictObject({ point, error: z.string() }),
]);

/** One call of the objective, at a point of the unit box. Its gradient is by the coordinates of that box. */
export type Entry = z.output<typeof entrySchema>;

export const versionSchema = z.looseObject({
  version: z.literal(CHECKPOINT_VERSION, {
    error: ({ input }) =>
      typeof input === "number"
        ? `is ${input}, but this oseen resumes checkpoints of version ${CHECKPOINT_VERSION}. Use the oseen that wrote it.`
        : "is missing. Pass the checkpoint of a result, or one that onCheckpoint was given.",
  }),
});

export const checkpointSchema = z.strictObject({
  version: z.number(),
  problem: z.record(z.string(), z.unknown()),
  entries: z.array(entrySchema),
});

/** Plain JSON: the settings that steer a search, and every evaluation so far. Resuming replays the search on them. */
export type Checkpoint = z.output<typeof checkpointSchema>;
