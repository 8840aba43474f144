/** Sorts a column by wavelength, unless that would shuffle two measurements into one. */
import { rounded } from "../../wording.js";
import { badLine } from "./rows.js";

/** One value of a column, with its wavelength in nm. */
export interface Sample {
  line: number;
  wavelength: number;
  value: number;
}

const REMEDY = "Keep one run in a file. If the two are n and k, head them so, or give them as two files: { n, k }.";

/** Published tables have up to this many wavelengths that are mistyped as another row's. */
const MOST_MISPRINTS = 2;
/** Fewer rows than this are often in order by chance. */
const SHORTEST_RUN = 4;

/**
 * The samples by ascending wavelength. A wavelength listed twice in succession is a step, and keeps its order.
 *
 * @throws {OseenError} `BAD_FILE` if they are two runs over the same wavelengths that disagree.
 */
export function sortSamples(samples: Sample[], name: string, notes: string[]): Sample[] {
  const runs = monotonicRuns(samples);
  refuseRepeats(samples, name);
  refuseInterleaved(runs, samples.length, name);
  const restart = runs[1]?.[0];
  if (restart) notes.push(`The rows are out of order at line ${restart.line}, and are sorted as one measurement.`);
  const isDescending = (samples[0] as Sample).wavelength > (samples.at(-1) as Sample).wavelength;
  return ascending(isDescending ? samples.toReversed() : samples);
}

const ascending = (samples: Sample[]): Sample[] => samples.toSorted((a, b) => a.wavelength - b.wavelength);

/** Cuts the samples wherever their wavelengths turn back. */
function monotonicRuns(samples: Sample[]): Sample[][] {
  const runs: Sample[][] = [];
  let direction = 0;
  for (const sample of samples) {
    const run = runs.at(-1);
    const step = Math.sign(sample.wavelength - (run?.at(-1) ?? sample).wavelength);
    if (run && step * direction >= 0) {
      run.push(sample);
      direction ||= step;
    } else {
      runs.push([sample]);
      direction = 0;
    }
  }
  return runs;
}

/** Two runs on the same wavelengths: one below the other, or sorted together so that nearly every row is a step. */
function refuseRepeats(samples: Sample[], name: string): void {
  const latest = new Map<number, Sample>();
  const [apart, steps]: [[Sample, Sample][], [Sample, Sample][]] = [[], []];
  for (const [i, sample] of samples.entries()) {
    const earlier = latest.get(sample.wavelength);
    if (earlier && earlier.value !== sample.value) (earlier === samples[i - 1] ? steps : apart).push([earlier, sample]);
    latest.set(sample.wavelength, sample);
  }
  const isStacked = apart.length > Math.min(MOST_MISPRINTS, latest.size / 10);
  // A staircase has steps at all its wavelengths but the two ends.
  const isSortedTogether = steps.length >= Math.max(2, latest.size - 1, latest.size / 2 + 1);
  const [first, second] = (isStacked ? apart[0] : isSortedTogether && steps[0]) || [];
  if (!first || !second) return;
  const fault = `gives ${name} at ${rounded(second.wavelength)} nm a second time: ${rounded(second.value)}, after ${rounded(first.value)} on line ${first.line}.`;
  throw badLine(second.line, `${fault} The file seems to hold two runs. ${REMEDY}`);
}

/** Two runs on different wavelengths. */
function refuseInterleaved(runs: Sample[][], count: number, name: string): void {
  const long = runs.filter(({ length }) => length >= SHORTEST_RUN);
  // A table in no order at all has few rows in long runs.
  if (long.reduce((sum, { length }) => sum + length, 0) < 0.9 * count) return;
  const second = long.find((run, i) => i > 0 && zigzags(long[i - 1] as Sample[], run))?.[0];
  if (!second) return;
  const fault = `starts a second run at ${rounded(second.wavelength)} nm, whose ${name} disagrees with the rows above it.`;
  throw badLine(second.line, `${fault} ${REMEDY}`);
}

/**
 * Whether two runs disagree where they overlap. Samples of one curve, merged, rise and fall about as much as each run
 * alone. Those of two curves jump from one to the other, and so rise and fall more than both runs together.
 */
function zigzags(first: Sample[], second: Sample[]): boolean {
  const [a, b] = [within(first, second), within(second, first)];
  if (Math.min(a.length, b.length) < SHORTEST_RUN - 1) return false;
  return totalVariation(ascending([...a, ...b])) > 1.5 * (totalVariation(a) + totalVariation(b));
}

/** The samples of `run` that lie between the ends of `other`. */
function within(run: Sample[], other: Sample[]): Sample[] {
  const ends = [other[0], other.at(-1)].map((end) => (end as Sample).wavelength);
  return run.filter(({ wavelength }) => wavelength >= Math.min(...ends) && wavelength <= Math.max(...ends));
}

const totalVariation = (samples: Sample[]): number =>
  samples.reduce((sum, sample, i) => sum + Math.abs(sample.value - (samples[i - 1] ?? sample).value), 0);
