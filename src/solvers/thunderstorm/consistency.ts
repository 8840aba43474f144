/** The checks of a thunderstorm that involve more than one value. */

import type { Path } from "../../errors.js";
import { rounded, show } from "../../wording.js";
import { coordinateList, lastTime, sourcesOf, wallsOf } from "./extent.js";
import type { CheckedStorm } from "./keys.js";

type Fault = (path: Path, message: string) => void;

/** Smaller features would need more digits than the horizontal modes have. */
const SMALLEST_SHARE_OF_BOX = 1e-4;
const MOST_STEPS = 1e7;
/** Of the threshold. Closer to it, flashes would follow each other without end. */
const HIGHEST_INNER_SHARE = 0.9;
/** The threshold may fall by this many powers of e. Below that, round-off in the field could pass for breakdown. */
const MOST_SCALE_HEIGHTS = 20;

export function checkConsistency(problem: CheckedStorm, fault: Fault): void {
  checkPlaces(problem, fault);
  checkTables(problem, fault);
  if (problem.lightning && problem.breakdownField === undefined) {
    fault(["breakdownField"], "is missing, but lightning needs it. A usual value is 250000 V/m.");
  }
  const { lightning, breakdownField = Number.POSITIVE_INFINITY } = problem;
  const highest = HIGHEST_INNER_SHARE * (typeof breakdownField === "number" ? breakdownField : breakdownField.seaLevel);
  if (typeof lightning === "object" && (lightning.innerField ?? 0) > highest) {
    fault(
      ["lightning", "innerField"],
      `is ${lightning.innerField}, but must be at most ${rounded(highest)}, well below breakdownField.`,
    );
  }
  const least = problem.height / MOST_SCALE_HEIGHTS;
  if (typeof problem.breakdownField === "object" && problem.breakdownField.scaleHeight < least) {
    const given = problem.breakdownField.scaleHeight;
    fault(
      ["breakdownField", "scaleHeight"],
      `is ${given}, but this height needs at least ${rounded(least)}. Air has about 8400 m.`,
    );
  }
  const last = lastTime(problem);
  for (const [i, { time = last }] of problem.grids.entries()) {
    if (time > last) fault(["grids", i, "time"], `is ${time}, after the last of times, ${last}. Add it to times.`);
  }
  checkPublished(problem, fault);
}

function checkPlaces(problem: CheckedStorm, fault: Fault): void {
  const walls = wallsOf(problem);
  const isInside = (value: number, axis: number): boolean => {
    const [low, high] = walls[axis] as [number, number];
    return value >= low && value <= high;
  };
  const box = `|x| ≤ ${problem.halfWidth[0]}, |y| ≤ ${problem.halfWidth[1]} and 0 ≤ z ≤ ${problem.height}`;
  const outside = (path: Path, verb: string, value: unknown): void =>
    fault(path, `${verb} ${show(value)}, outside the box of ${box}. Move it, or raise halfWidth or height.`);
  const checkPoint = (path: Path, point: readonly number[]): void => {
    if (!point.every(isInside)) outside(path, "is", point);
  };
  const smallest = SMALLEST_SHARE_OF_BOX * Math.max(problem.height, ...problem.halfWidth);
  const checkSize = (path: Path, size: number): void => {
    if (size < smallest)
      fault(path, `is ${size}, but this box needs at least ${rounded(smallest)}. Lengths are in metres.`);
  };

  for (const { path, position, radii } of sourcesOf(problem)) {
    checkPoint([...path, "position"], position);
    checkSize([...path, "radius"], Math.min(...radii));
  }
  for (const [i, { center, semiAxes, edge }] of problem.clouds.entries()) {
    if (edge !== undefined) checkSize(["clouds", i, "edge"], edge);
    checkPoint(["clouds", i, "center"], center);
    for (const [axis, size] of semiAxes.entries()) checkSize(["clouds", i, "semiAxes", axis], size);
  }
  for (const [i, probe] of problem.probes.entries()) checkPoint(["probes", i], probe);
  for (const [i, grid] of problem.grids.entries()) {
    for (const [axis, name] of (["x", "y", "z"] as const).entries()) {
      const stray = coordinateList(grid[name]).find((value) => !isInside(value, axis));
      if (stray !== undefined) outside(["grids", i, name], "reaches", stray);
    }
  }
}

function checkTables({ conductivity, generators, height }: CheckedStorm, fault: Fault): void {
  const checkTable = (
    path: Path,
    name: string,
    keys: readonly number[],
    values: readonly number[],
    mayRepeat: boolean,
  ) => {
    if (keys.length !== values.length) {
      fault(
        [...path, "values"],
        `has ${values.length} items, but must have one for each of the ${keys.length} ${name}.`,
      );
    }
    const at = keys.findIndex((key, i) => key < (keys[i - 1] ?? key) || (!mayRepeat && key === keys[i - 1]));
    if (at >= 0) fault([...path, name, at], `is ${keys[at]} after ${keys[at - 1]}, but the ${name} must ascend.`);
  };
  for (const [i, { current }] of generators.entries()) {
    if (typeof current !== "number")
      checkTable(["generators", i, "current"], "times", current.times, current.values, true);
  }
  if (conductivity.kind !== "table") return;
  checkTable(["conductivity"], "heights", conductivity.heights, conductivity.values, false);
  const [lowest, highest] = [Math.min(...conductivity.heights), Math.max(...conductivity.heights)];
  if ((lowest > 0 || highest < height) && !conductivity.scaleHeight) {
    const remedy = "Heights are in metres. Give a scaleHeight to continue the table, such as 6000.";
    fault(["conductivity", "heights"], `runs from ${lowest} to ${highest}, but must cover 0 to ${height}. ${remedy}`);
  }
}

function checkPublished(problem: CheckedStorm, fault: Fault): void {
  const { method, times, grids } = problem;
  if (!method) return;
  const unsupported = "cannot be combined with the published scheme. Leave out method.";
  if (problem.clouds.length > 0) fault(["clouds"], unsupported);
  if (problem.lightning) fault(["lightning"], unsupported);
  if (problem.charges.length > 0) fault(["charges"], unsupported);
  if (problem.sides === "open") fault(["sides"], `is "open", which ${unsupported}`);
  if (typeof problem.breakdownField === "object") fault(["breakdownField", "scaleHeight"], unsupported);
  if (method.mesh === "graded" && method.intervals[2] % 2 !== 0) {
    fault(["method", "intervals", 2], `is ${method.intervals[2]}, but the graded mesh needs an even number.`);
  }
  const steps = lastTime(problem) / method.timeStep;
  if (steps > MOST_STEPS) {
    fault(
      ["method", "timeStep"],
      `is ${method.timeStep}, which makes ${rounded(steps, 3)} steps. The most is ${MOST_STEPS}.`,
    );
  }
  const checkTime = (path: Path, time: number): void => {
    const count = time / method.timeStep;
    if (Math.abs(count - Math.round(count)) > 1e-6) {
      fault(path, `is ${time}, but the published scheme reaches only multiples of its timeStep, ${method.timeStep}.`);
    }
  };
  for (const [i, time] of times.entries()) checkTime(["times", i], time);
  for (const [i, { time = 0 }] of grids.entries()) checkTime(["grids", i, "time"], time);
}
