import { check } from "../check.js";
import { invalid, OseenError } from "../errors.js";
import { MOST_POINTS, type Range, varySchema } from "../jobs/vary.js";
import { toJson } from "../output/files.js";
import { DeadEnd, keysOf, withValue } from "../text/paths.js";
import { didYouMean, pathText, show } from "../wording.js";

/** A value whose JSON is longer, such as a mesh, would fill the merged files if each point repeated it. */
const LONGEST_LABEL = 1000;

/** The values of one path. */
export interface Axis {
  path: string;
  keys: string[];
  values: unknown[];
  /** What stands for each value in the merged result. */
  labels: unknown[];
  isLog: boolean;
}

/** Axes whose values go together. The first is the one that the others name. */
export interface Dimension {
  axes: [Axis, ...Axis[]];
  size: number;
}

/** A problem, with its solver among its keys. */
export type Job = Record<string, unknown>;

const badAxis = (path: string, fault: string): OseenError => invalid(`${pathText(["vary", path])} ${fault}`);

/** The slack lets 0.3 / 0.1 count as 3. */
const sizeOf = ({ from, to, count, step = 1 }: Range): number =>
  count ?? Math.floor(Math.abs(to - from) / step + 1e-9) + 1;

/** Rounded, so that 0.1 + 0.2 is the 0.3 of a list, and has its key. */
function listRange(range: Range): number[] {
  const { from, to, step, scale } = range;
  const size = sizeOf(range);
  const stride = step === undefined ? (to - from) / (size - 1) : Math.sign(to - from) * step;
  return Array.from({ length: size }, (_, i) => {
    if (scale === "log") return Number((from * (to / from) ** (i / (size - 1))).toPrecision(14));
    const value = from + i * stride;
    return Math.abs(value) < 1e-14 * Math.abs(from) ? 0 : Number(value.toPrecision(14));
  });
}

const ownLabel = (value: unknown, i: number): unknown =>
  typeof value === "object" && value !== null && toJson(value).length > LONGEST_LABEL ? `value ${i + 1}` : value;

/** @throws {OseenError} `INVALID_INPUT`; `TOO_LARGE` before any range is listed. */
function dimensionsOf(vary: unknown): Dimension[] {
  const entries = Object.entries(check(varySchema, vary, ["vary"])).map(([path, given]) => {
    const spec = Array.isArray(given) ? { values: given } : given;
    return { path, spec, size: "values" in spec ? spec.values.length : sizeOf(spec) };
  });
  const leaders = entries.filter(({ spec }) => spec.with === undefined);
  const count = leaders.reduce((product, { size }) => product * size, 1);
  if (count > MOST_POINTS) {
    const fault = `vary gives ${count} points, but a sweep has at most ${MOST_POINTS}.`;
    throw new OseenError("TOO_LARGE", `${fault} Use fewer values, or split it into several sweeps.`);
  }
  const dotted = (path: string): string => keysOf(path).join(".");
  const leaderOf = (path: string) => leaders.find((leader) => dotted(leader.path) === dotted(path));
  for (const [i, { path, spec, size }] of entries.entries()) {
    const twin = entries.slice(0, i).find((other) => dotted(other.path) === dotted(path));
    if (twin) throw badAxis(path, `is the same path as ${show(twin.path)}. Keep one.`);
    if (spec.labels && spec.labels.length !== size) {
      throw badAxis(path, `has ${size} values but ${spec.labels.length} labels. Give one label for each.`);
    }
    const leader = leaderOf(spec.with ?? path);
    if (!leader) {
      const guess = didYouMean(
        spec.with ?? "",
        leaders.map((other) => other.path),
      );
      throw badAxis(path, `goes with ${show(spec.with)}, which must be a path of vary that has no "with".${guess}`);
    }
    if (leader.size !== size) {
      throw badAxis(path, `has ${size} values, but goes with ${show(leader.path)}, which has ${leader.size}.`);
    }
  }
  const axisOf = ({ path, spec }: (typeof entries)[number]): Axis => {
    const values = "values" in spec ? spec.values : listRange(spec);
    const isLog = "scale" in spec && spec.scale === "log";
    return { path, keys: keysOf(path), values, labels: spec.labels ?? values.map(ownLabel), isLog };
  };
  return leaders.map((leader) => {
    const followers = entries.filter(({ spec }) => spec.with !== undefined && leaderOf(spec.with) === leader);
    return { axes: [axisOf(leader), ...followers.map(axisOf)], size: leader.size };
  });
}

/** The points of a sweep, numbered from 0 with the last dimension fastest. None is made before it is asked for. */
export class Grid {
  readonly dimensions: Dimension[];
  readonly count: number;
  readonly #base: Job;
  /** Short paths come first, so that a number can be set inside an object that varies too. */
  readonly #settings: { axis: Axis; dimension: number }[];

  constructor(base: Job, vary: unknown) {
    this.#base = base;
    this.dimensions = dimensionsOf(vary);
    this.count = this.dimensions.reduce((product, { size }) => product * size, 1);
    this.#settings = this.dimensions
      .flatMap(({ axes }, dimension) => axes.map((axis) => ({ axis, dimension })))
      .sort((a, b) => a.axis.keys.length - b.axis.keys.length);
  }

  /** The place of a point along each dimension. */
  placeOf(index: number): number[] {
    let stride = this.count;
    return this.dimensions.map(({ size }) => {
      stride /= size;
      return Math.floor(index / stride) % size;
    });
  }

  /** The label of each path's value. */
  valuesAt(index: number): Record<string, unknown> {
    const place = this.placeOf(index);
    return Object.fromEntries(
      this.dimensions.flatMap(({ axes }, d) => axes.map(({ path, labels }) => [path, labels[place[d] as number]])),
    );
  }

  /** @throws {OseenError} `INVALID_INPUT` if a path leads nowhere. */
  jobAt(index: number): Job {
    const place = this.placeOf(index);
    return this.#settings.reduce((job, { axis, dimension }) => {
      try {
        return withValue(job, axis.keys, axis.values[place[dimension] as number]) as Job;
      } catch (error) {
        throw error instanceof DeadEnd ? badAxis(axis.path, `leads nowhere: ${error.message}`) : error;
      }
    }, this.#base);
  }
}
