/** Particles that are known by their T-matrices alone, as from another program's file. */

import { z } from "zod";
import type { experiment, fem } from "../../../backend/wire.js";
import { invalid } from "../../../errors.js";
import { turnedFrame } from "../../../geometry/frame.js";
import { lengthSchema, placedKeys } from "../../../geometry/particle.js";
import type { Scatterer } from "../../../geometry/scatterer.js";
import { nearestIndices } from "../../../numerics/lists.js";
import { tMatrixDataSchema } from "../../../t-matrix/modes.js";
import { asTyped, rounded } from "../../../wording.js";

const MOST_PARTICLES = 300;
/** Relative differences of a wavelength and of the medium's index that count as none. */
const SLACK = { wavelength: 1e-6, index: 1e-4 };

const givenSchema = z.strictObject({
  data: tMatrixDataSchema.describe("From readTMatrix or tMatrix. It must hold the problem's wavelengths and medium"),
  radius: lengthSchema.describe("Of the sphere about the matrix's origin that holds the particle, in nm"),
  center: placedKeys.center,
  rotation: placedKeys.rotation,
});

export const tMatricesSchema = z
  .array(givenSchema)
  .min(1)
  .max(MOST_PARTICLES)
  .optional()
  .describe("Particles that are known by their T-matrices. They count on after any particles");

type Given = z.output<typeof givenSchema>;

export const GIVEN_WARNING =
  "The error estimate holds for the tMatrices as they are. It covers neither their own errors nor the degrees that they lack.";

/** The spheres that hold them, for drawing. */
export const spheresOf = (all: Omit<Given, "data">[] = []): Scatterer[] =>
  all.map(({ radius, center }) => ({ shape: "sphere", radius, center, material: "T-matrix" as "pec" }));

function kindOf({ data, radius }: Given, path: string, wavelengths: number[], medium: number[]): experiment.Kind {
  const given = nearestIndices(data.wavelengths, wavelengths).map((own, i) => {
    const [wanted, nearest, index] = [wavelengths[i], data.wavelengths[own], data.medium[own]] as [
      number,
      number,
      number,
    ];
    if (Math.abs(nearest / wanted - 1) > SLACK.wavelength)
      throw invalid(
        `${path} has no matrix at ${asTyped(wanted)} nm. The nearest is at ${asTyped(nearest)} nm: use its wavelengths.`,
      );
    if (Math.abs(index / (medium[i] as number) - 1) > SLACK.index) {
      const fault = `${path} holds in a medium of index ${rounded(index, 6)} at ${asTyped(wanted)} nm`;
      throw invalid(`${fault}, but medium has ${rounded(medium[i] as number, 6)}. Give the problem the same.`);
    }
    return new Uint8Array(Float64Array.from(data.matrices[own] as ArrayLike<number>).buffer);
  });
  const geometry: fem.Geometry = { layered: { shape: { shape: "sphere", radius }, radii: [radius] } };
  return { solid: { geometry, materials: [null] }, bodies: [], given };
}

/** Adds them to a request's kinds and particles. Copies of one matrix share a kind. */
export function addGiven(
  all: Given[],
  request: Pick<experiment.Problem, "kinds" | "particles" | "wavelengths" | "medium">,
): void {
  const kinds: number[] = [];
  for (const [index, one] of all.entries()) {
    const twin = all.findIndex(
      ({ data, radius }) => data.matrices[0] === one.data.matrices[0] && radius === one.radius,
    );
    kinds.push(
      kinds[twin] ??
        request.kinds.push(kindOf(one, `tMatrices[${index}].data`, request.wavelengths, request.medium)) - 1,
    );
    request.particles.push({
      kind: kinds[index] as number,
      centre: one.center ?? [0, 0, 0],
      axes: turnedFrame(one.rotation ?? [0, 0, 0]),
    });
  }
}
