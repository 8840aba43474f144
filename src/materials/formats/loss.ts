/** The sign of a column of k or of eps2. In oseen loss is positive, and gain is refused. */
import type { Sample } from "./order.js";
import { badLine, linesText } from "./rows.js";

/**
 * How far below 0 a value may be noise. Where a material is transparent, the tables of SOPRA and of
 * refractiveindex.info scatter down to k = −0.006, and eps2 = 2nk.
 */
const NOISE = { k: 0.01, eps2: 0.05 };

const CONVENTIONS = { k: "n − ik", eps2: "eps1 − i eps2" };

/**
 * The column without negative values. What was assumed for that is added to `notes`.
 *
 * @throws {OseenError} `BAD_FILE` if it has both loss and gain.
 */
export function withPositiveLoss(
  samples: Sample[],
  name: "k" | "eps2",
  forgivesNoise: boolean,
  notes: string[],
): Sample[] {
  const negative = samples.filter(({ value }) => value < 0);
  if (negative.length > 1 && samples.every(({ value }) => value <= 0)) {
    notes.push(
      `No ${name} in the file is positive, so its negative values are read as loss, as in ${CONVENTIONS[name]}.`,
    );
    return samples.map((sample) => ({ ...sample, value: Math.abs(sample.value) }));
  }
  const gain = negative.find(({ value }) => !forgivesNoise || value < -NOISE[name]);
  if (gain) {
    const remedy = "Loss is positive: change the sign, or write 0 if it is noise.";
    throw badLine(gain.line, `has ${gain.value} for ${name}, which would be gain. ${remedy}`);
  }
  if (negative.length > 0) {
    const lowest = negative.reduce((least, { value }) => Math.min(least, value), 0);
    notes.push(
      `The file has a negative ${name} on ${linesText(negative)}, down to ${lowest}, which is taken for noise and set to 0.`,
    );
  }
  return samples.map((sample) => ({ ...sample, value: Math.max(sample.value, 0) }));
}
