import { type Interval, sourcesOf, wallsOf } from "./extent.js";
import type { CheckedStorm } from "./keys.js";

const SECTION_POINTS = 161;
const VOLUME_POINTS = 41;

/** The grids that show a storm: a vertical section through its strongest generator, and the volume around it. */
export function stormViews(problem: CheckedStorm): CheckedStorm["grids"] {
  const { generators, clouds } = problem;
  const walls = wallsOf(problem);
  const bodies = [
    ...sourcesOf(problem).map(({ position, radii }) => ({
      centre: position,
      reach: radii.map((radius) => Math.min(4 * radius, radius + 3 * radii[2])),
    })),
    ...clouds.map(({ center, semiAxes }) => ({ centre: center, reach: semiAxes.map((semiAxis) => 1.4 * semiAxis) })),
  ];
  const extent = (axis: 0 | 1 | 2): Interval => {
    const ends = bodies.flatMap(({ centre, reach }) => [-1, 1].map((side) => centre[axis] + side * (reach[axis] ?? 0)));
    return ends.length > 0 ? [Math.min(...ends), Math.max(...ends)] : walls[axis];
  };
  const top = Math.min(problem.height, 1.1 * extent(2)[1]);
  const [x, y] = ([0, 1] as const).map((axis): Interval => {
    const [low, high] = extent(axis);
    const margin = Math.max(0, 1.4 * top - (high - low)) / 2;
    return [Math.max(low - margin, walls[axis][0]), Math.min(high + margin, walls[axis][1])];
  }) as [Interval, Interval];
  const range = ([from, to]: Interval, count: number) => ({ from, to, count });

  const peaks = generators.map(({ current }) =>
    Math.max(...[typeof current === "number" ? current : current.values].flat().map(Math.abs)),
  );
  const through = (generators[peaks.indexOf(Math.max(...peaks))]?.position ?? bodies[0]?.centre)?.[1] ?? 0;
  return [
    { x: range(x, SECTION_POINTS), y: through, z: range([0, top], SECTION_POINTS) },
    { x: range(x, VOLUME_POINTS), y: range(y, VOLUME_POINTS), z: range([0, top], VOLUME_POINTS) },
  ];
}
