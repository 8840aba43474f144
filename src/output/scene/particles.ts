/** Particles in space, seen along two axes and cut open, so that cores show within their coatings. */
import { boxAround, viewAround } from "../../geometry/bounds.js";
import { boxOf, outlineOfPrism, profileOf, sectionOf, standingParts, supportOf } from "../../geometry/profile.js";
import type { PlacedPart, Scatterer } from "../../geometry/scatterer.js";
import { type Substrate, strataOf } from "../../geometry/substrate.js";
import { AXES, byAxis, unit, type Vector } from "../../geometry/vector.js";
import { type Material, type ParticleMaterial, principalParts } from "../../materials/schema.js";
import { type Mesh, packMesh } from "../../mesh/schema.js";
import { withUnit } from "../labels.js";
import type { Point } from "../svg.js";
import { meshPatches } from "./mesh.js";
import { ellipse, materialNamer, outlineOf, type Patch, type Scene, signedArea, type View } from "./scene.js";

type Axes = [0 | 1 | 2, 0 | 1 | 2];
type Namer = (material: Material) => string;

export interface ParticleGeometry {
  particles?: Scatterer[] | undefined;
  mesh?: Mesh | undefined;
  regions?: Record<string, Material> | undefined;
  medium?: Material | undefined;
  substrate?: Substrate | undefined;
  probes?: Vector[] | undefined;
  /** Absent if nothing is lit. */
  light?: { direction?: Vector | undefined; position?: Vector } | undefined;
}

/** The core and the coatings, from the outside in, each with its distance from the core's surface. */
export function shellsOf<Filling>({
  material,
  coatings = [],
}: {
  material: Filling;
  coatings?: { thickness: number; material: Filling }[] | undefined;
}): [Filling, number][] {
  const shells: [Filling, number][] = [[material, 0]];
  for (const coating of coatings) shells.unshift([coating.material, (shells[0]?.[1] ?? 0) + coating.thickness]);
  return shells;
}

/** Tiles that cover all within `offset` of a polygon's border: a disc at each corner, and a strip along each side. */
function around(polygon: Point[], offset: number): Point[][] {
  const tiles = polygon.flatMap(([x, y], i): Point[][] => {
    const [u, v] = polygon[(i + 1) % polygon.length] as Point;
    const [dx, dy] = [v - y, x - u].map((part) => (offset * part) / (Math.hypot(u - x, v - y) || 1)) as Point;
    const strip: Point[] = [
      [x + dx, y + dy],
      [u + dx, v + dy],
      [u - dx, v - dy],
      [x - dx, y - dy],
    ];
    return [strip, ellipse([x, y], [offset, offset]).filter((_, step) => step % 4 === 0)];
  });
  return tiles.map((tile) => (signedArea(tile) < 0 ? tile.toReversed() : tile));
}

/**
 * A body of revolution whose axis lies in the view shows its section, and a prism that is seen along its axis its outline.
 * Those need not be convex. Others show their hull.
 */
function shapesOf(placed: PlacedPart, [across, upward]: Axes): (offset: number) => Omit<Patch, "name"> {
  const [{ centre, axes, part }, support] = [placed, supportOf(placed)];
  const [profile, [x, y]] = [profileOf(part), [axes[2][across], axes[2][upward]]];
  const half = (side: number): Point[] =>
    sectionOf(profile).map(([r, z]) => [centre[across] + z * x + side * r * y, centre[upward] + z * y - side * r * x]);
  const inView = ([u, v]: Point): Point =>
    [across, upward].map((axis) => centre[axis] + u * axes[0][axis] + v * axes[1][axis]) as Point;
  const polygons = [
    ...(Math.hypot(x, y) > 1 - 1e-9 ? [half(-1), half(1)] : []),
    ...("prism" in profile && Math.hypot(x, y) < 1e-9 ? [outlineOfPrism(profile.prism).map(inView)] : []),
  ].filter((polygon) => polygon.length > 0);
  if (polygons.length > 0)
    return (offset) => ({
      polygons: offset > 0 ? polygons.flatMap((one) => around(one, offset)) : polygons,
      isTiled: true,
    });
  const inSpace = ([c, s]: Point): Vector => byAxis((axis) => (axis === across ? c : axis === upward ? s : 0));
  const sides = axes
    .filter((own) => Math.hypot(own[across], own[upward]) > 1e-6)
    .flatMap((own) => [-1, 1].map((sign) => unit([sign * own[upward], -sign * own[across], 0]).slice(0, 2) as Point));
  return (offset) => ({
    polygons: [outlineOf([centre[across], centre[upward]], (direction) => offset + support(inSpace(direction)), sides)],
  });
}

function patchesOf(placed: PlacedPart, axes: Axes, nameOf: Namer): Patch[] {
  const shapeAt = shapesOf(placed, axes);
  const named = (material: ParticleMaterial): string =>
    principalParts(material)
      .map(([, own]) => nameOf(own))
      .join(" / ");
  return shellsOf(placed.part).map(([material, offset]) => ({ name: named(material), ...shapeAt(offset) }));
}

/** The square window of the side view that shows some points and the top of a substrate, with the layers that lie in it. */
function substrateView(
  substrate: Substrate,
  points: Vector[],
  nameOf: Namer,
): { window: [Point, Point]; patches: Patch[] } {
  const [strata, [low, high]] = [strataOf(substrate), boxAround(points)];
  const layers = strata.slice(0, -1).reduce((sum, { thickness }) => sum + thickness, 0);
  // A thick stack would dwarf the particles.
  const depth = Math.min(layers, 2 * Math.max(high[0] - low[0], high[2] - low[2]));
  const spans = viewAround([low, high, [low[0], low[1], -depth]], 1);
  const half = Math.max(...spans.map(([from, to]) => to - from)) / 2;
  const window = spans.map(([from, to]) => [(from + to) / 2 - half, (from + to) / 2 + half]) as [Point, Point];
  const [[left, right], [floor]] = window;
  let top = 0;
  const patches = strata.flatMap(({ thickness, material }): Patch[] => {
    const [upper, lower] = [top, Math.max(top - thickness, floor)];
    top = lower;
    const polygon: Point[] = [
      [left, lower],
      [right, lower],
      [right, upper],
      [left, upper],
    ];
    return upper > lower ? [{ name: nameOf(material), polygons: [polygon] }] : [];
  });
  return { window, patches };
}

export function particleScene(
  { particles = [], mesh, regions, medium, substrate, probes = [], light }: ParticleGeometry,
  length = "nm",
): Scene {
  const [nameOf, parts] = [materialNamer(), standingParts(particles, substrate !== undefined)];
  const sources = light?.position ? [light.position] : [];
  const view = (axes: Axes): View => {
    const flat = (point: Vector): Point => [point[axes[0]], point[axes[1]]];
    const direction = light?.direction ?? [0, 0, substrate === undefined ? 1 : -1];
    return {
      labels: axes.map((axis) => withUnit(AXES[axis], length)) as View["labels"],
      patches: mesh ? meshPatches(mesh, regions, axes, nameOf) : parts.flatMap((part) => patchesOf(part, axes, nameOf)),
      probes: probes.map(flat),
      sources: sources.map(flat),
      light: light && !light.position ? flat(unit(direction)) : undefined,
    };
  };
  const [side, top] = [view([0, 2]), view([0, 1])];
  const corners = mesh ? packMesh(mesh).nodes : parts.flatMap(boxOf);
  if (substrate === undefined || corners.length === 0) return { views: [side, top], ground: nameOf(medium) };
  const { window, patches } = substrateView(substrate, [...corners, ...probes, ...sources], nameOf);
  // Bodies of revolution on one upright axis have nothing to show from above.
  const isRound = ({ part, centre, axes }: PlacedPart): boolean =>
    !["prism", "bipyramid", "polyhedron", "box", "ellipsoid"].includes(part.shape) &&
    Math.hypot(
      axes[2][0],
      axes[2][1],
      centre[0] - (parts[0]?.centre[0] as number),
      centre[1] - (parts[0]?.centre[1] as number),
    ) < 1e-9;
  const views = [
    { ...side, window, patches: [...patches, ...side.patches] },
    ...(mesh || !parts.every(isRound) ? [top] : []),
  ];
  return { views, ground: nameOf(medium) };
}
