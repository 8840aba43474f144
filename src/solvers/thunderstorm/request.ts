import { coordinateList, lastTime, radiiOf, sourcesOf } from "./extent.js";
import type { CheckedStorm } from "./keys.js";

const DEFAULT_MAX_FLASHES = 1000;
/** A sample is five numbers, held in the kernel, in its reply and in the result. */
const BYTES_PER_GRID_POINT = 200;
const BYTES_PER_READING = 400;

/** `Problem` of crates/atmosphere, less its memory limit. */
export type StormRequest = ReturnType<typeof toRequest>;

function historyTimes(problem: CheckedStorm): number[] {
  if (problem.history === undefined) return [];
  const even = coordinateList({ from: 0, to: lastTime(problem), count: problem.history });
  const step = problem.method?.timeStep;
  return [...new Set(step ? even.map((time) => step * Math.round(time / step)) : even)];
}

function lightningSettings(problem: CheckedStorm) {
  const [{ lightning, clouds, height }, sources] = [problem, sourcesOf(problem)];
  if (!lightning) return undefined;
  const sizes = sources.length > 0 ? sources.flatMap(({ radii }) => radii) : clouds.flatMap(({ semiAxes }) => semiAxes);
  const {
    spacing = Math.min(height / 8, ...sizes) / 2,
    maxFlashes = DEFAULT_MAX_FLASHES,
    innerField,
  } = lightning === true ? {} : lightning;
  return { spacing, maxFlashes, innerField };
}

/** With a row at each plate that a table does not reach. */
function continued({ conductivity, height }: CheckedStorm): CheckedStorm["conductivity"] {
  if (conductivity.kind !== "table" || !conductivity.scaleHeight) return conductivity;
  const { heights, values, scaleHeight } = conductivity;
  const [below, above] = [(heights[0] as number) > 0 ? [0] : [], (heights.at(-1) as number) < height ? [height] : []];
  const from = (row: number) => (z: number) =>
    (values.at(row) as number) * Math.exp((z - (heights.at(row) as number)) / scaleHeight);
  return {
    kind: "table",
    heights: [...below, ...heights, ...above],
    values: [...below.map(from(0)), ...values, ...above.map(from(-1))],
  };
}

export function toRequest(problem: CheckedStorm) {
  const { method, generators, charges, sides, breakdownField, grids, ...rest } = problem;
  const constant = (value: number) => ({ times: [0], values: [value] });
  return {
    ...rest,
    conductivity: continued(problem),
    isOpen: sides === "open",
    checksWalls: sides === undefined,
    generators: [
      ...generators.map(({ position, radius, current }) => ({
        position,
        radii: radiiOf(radius),
        current: { ...(typeof current === "number" ? constant(current) : current), impulse: 0 },
      })),
      ...charges.map(({ position, radius, charge }) => ({
        position,
        radii: radiiOf(radius),
        current: { ...constant(0), impulse: charge },
      })),
    ],
    breakdownField: typeof breakdownField === "number" ? { seaLevel: breakdownField } : breakdownField,
    history: historyTimes(problem),
    grids: grids.map(({ x, y, z, time = lastTime(problem) }) => ({
      coordinates: [x, y, z].map(coordinateList) as [number[], number[], number[]],
      time,
    })),
    lightning: lightningSettings(problem),
    published: method && { ...method, graded: method.mesh === "graded" },
  };
}

/** The memory that the results take. */
export function outputBytes({ grids, times, history, probes }: StormRequest): number {
  const points = grids.reduce((sum, { coordinates: [x, y, z] }) => sum + x.length * y.length * z.length, 0);
  return BYTES_PER_GRID_POINT * points + BYTES_PER_READING * (times.length + history.length) * probes.length;
}
