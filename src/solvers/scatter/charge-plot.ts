/** The surface charge, at the moment when its mean square is largest. */

import { boxAround, viewAround } from "../../geometry/bounds.js";
import { AXES, byAxis } from "../../geometry/vector.js";
import { evenlySpaced, greatest, indexOfLargest, sum } from "../../numerics/lists.js";
import { drawMaps, type MapSheet, type Panel } from "../../output/colour-map.js";
import { titleAt } from "../../output/labels.js";
import type { Page } from "../../output/svg.js";
import { asTyped } from "../../wording.js";
import type { SurfaceCharge } from "./result.js";

/** Along each side of a view of a solid. */
const PIXELS = 161;
/** A point colours the pixels within so many times the root of its area. */
const REACH = 1.5;

type View = Pick<MapSheet, "axes" | "labels"> & Pick<Panel, "at">;

/** That moment is half the phase of the integral of the charge's square. */
function atLargest(density: Float64Array, area: (place: number) => number): number[] {
  const pairs = Array.from(
    { length: density.length / 2 },
    (_, i) => [density[2 * i], density[2 * i + 1]] as [number, number],
  );
  const real = sum(pairs.map(([re, im], place) => area(place) * (re * re - im * im)));
  const phase = Math.atan2(sum(pairs.map(([re, im], place) => area(place) * 2 * re * im)), real) / 2;
  return pairs.map(([re, im]) => re * Math.cos(phase) + im * Math.sin(phase));
}

/** Over the unrolled surface of a body with an axis. */
function unrolled({ points, density }: SurfaceCharge, theta: number[], phi: number[]): View {
  const values = atLargest(density, (place) =>
    Math.sin(((theta[Math.floor(place / phi.length)] as number) * Math.PI) / 180),
  );
  return {
    axes: [phi, theta.map((angle) => (points ? angle / 1.8 : angle - 90))],
    labels: points
      ? ["Azimuth about the axis (degrees)", "Up the outline (%)"]
      : ["Longitude from x toward y (degrees)", "Latitude toward z (degrees)"],
    at: (i, j) => values[(theta.length - 1 - j) * phi.length + i] as number,
  };
}

/** The side that faces the positive end of the axis along which most of the surface is in view. */
function fromOutside({ points, normals, areas, density }: Required<SurfaceCharge>): View {
  const values = atLargest(density, (place) => areas[place] as number);
  const all = values.map((value, place) => {
    const [point, normal] = [points, normals].map((list) => byAxis((axis) => list[3 * place + axis] as number));
    return { value, area: areas[place] as number, point: point as number[], normal: normal as number[] };
  });
  const seen = (axis: number): number => sum(all.map(({ area, normal }) => area * Math.abs(normal[axis] as number)));
  const sight = 2 - indexOfLargest([2, 1, 0].map((axis) => Number(seen(axis).toPrecision(3))));
  const across = [0, 1, 2].filter((axis) => axis !== sight) as [number, number];
  const window = viewAround(boxAround(all.map(({ point }) => point as [number, number, number])), sight);
  const axes = window.map((range) => evenlySpaced(...(range as [number, number]), PIXELS)) as [number[], number[]];
  const front = all.filter(({ normal }) => (normal[sight] as number) > 0);
  const [sums, weights, depths] = [0, 0, -Infinity].map((first) => new Float64Array(PIXELS ** 2).fill(first)) as [
    Float64Array,
    Float64Array,
    Float64Array,
  ];
  const widest = REACH * Math.sqrt(greatest(all.map(({ area }) => area)));
  // From the back to the front, so that a nearer surface replaces one that it hides.
  for (const { value, area, point, normal } of front.sort(
    (a, b) => (a.point[sight] as number) - (b.point[sight] as number),
  )) {
    const reach = REACH * Math.sqrt(area);
    const near = (i: 0 | 1) =>
      axes[i].flatMap((at, index) =>
        Math.abs(at - (point[across[i]] as number)) < reach
          ? [[index, at - (point[across[i]] as number)] as const]
          : [],
      );
    const columns = near(1);
    for (const [i, x] of near(0)) {
      for (const [j, y] of columns) {
        // The distance is taken in the tangent plane, so that a point at the rim colours nothing beyond it.
        const rise =
          (x * (normal[across[0]] as number) + y * (normal[across[1]] as number)) / (normal[sight] as number);
        const [weight, pixel] = [Math.max(0, 1 - (x * x + y * y + rise * rise) / reach ** 2) ** 2, i * PIXELS + j];
        if (weight === 0) continue;
        const kept = Number((point[sight] as number) - (depths[pixel] as number) < 2 * widest);
        sums[pixel] = kept * (sums[pixel] as number) + weight * value;
        weights[pixel] = kept * (weights[pixel] as number) + weight;
        depths[pixel] = point[sight] as number;
      }
    }
  }
  const at: Panel["at"] = (i, j) => (sums[i * PIXELS + j] as number) / (weights[i * PIXELS + j] as number);
  return { axes, labels: across.map((axis) => `${AXES[axis]} (nm)`), at };
}

export function drawCharge(charge: SurfaceCharge, page: Page): SVGSVGElement {
  const { theta, phi, wavelength } = charge;
  const { at, ...view } = theta && phi ? unrolled(charge, theta, phi) : fromOutside(charge as Required<SurfaceCharge>);
  const sheet = { ...page, ...view, title: titleAt(page.title, `${asTyped(wavelength)} nm`), isSmooth: true };
  return drawMaps(sheet, [{ label: "Surface charge over ε₀ E₀", scale: "signed", at }]);
}
