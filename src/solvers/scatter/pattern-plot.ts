import * as Plot from "@observablehq/plot";
import { tickText, titleAt } from "../../output/labels.js";
import { create, flowing, headOf, LINES, lineKeys, type Page, standalone, withAttributes } from "../../output/svg.js";
import { asTyped, rounded } from "../../wording.js";
import { patternQuantity, type ScatterResult } from "./quantities.js";
import type { Pattern } from "./result.js";

const SIDE = 560;
const LEFT = 24;
/** Around the outer ring, which has the radius 1, for the labels of the angles. */
const EXTENT = 1.2;
/** In degrees. Directions that are further apart are shown as dots, since a line would invent what lies between. */
const WIDEST_STEP = 30;

/** Degrees around the plot, and the intensity there. */
type Sample = [angle: number, value: number];
interface Cut {
  name: string;
  /** A half plane's samples each. */
  arcs: Sample[][];
}

const turned = (degrees: number): number => ((degrees % 360) + 360) % 360;

/** Curves around the z axis, one for each theta. */
function cones({ theta, phi }: Pattern, values: Float64Array): Cut[] {
  return theta.map((angle, i) => ({
    name: `θ = ${rounded(angle)}°`,
    arcs: [phi.map((around, j): Sample => [around, values[i * phi.length + j] as number])],
  }));
}

/** Curves in planes through the z axis. A phi from 180° on makes the left half of its plane. */
function meridians({ theta, phi }: Pattern, values: Float64Array): Cut[] {
  const planes = [...new Set(phi.map((around) => rounded(turned(around) % 180)))];
  const arc = (around: number, j: number): Sample[] =>
    theta.map((angle, i) => [turned(around) < 180 ? angle : -angle, values[i * phi.length + j] as number]);
  return planes.map((plane) => ({
    name: `φ = ${plane}°`,
    arcs: phi.flatMap((around, j) => (rounded(turned(around) % 180) === plane ? [arc(around, j)] : [])),
  }));
}

/** As many cuts as there are styles of line, evenly chosen. */
function fewOf(cuts: Cut[]): Cut[] {
  const stride = Math.ceil(cuts.length / LINES.length);
  return cuts.filter((_, i) => i % stride === Math.floor((stride - 1) / 2));
}

/** Round radii, of which the last holds `largest`. */
function ringsFor(largest: number): number[] {
  const decade = 10 ** Math.floor(Math.log10(largest / 5));
  const step = decade * ([1, 2, 5].find((factor) => 5 * factor * decade >= largest) ?? 10);
  return Array.from({ length: Math.ceil(largest / step) }, (_, i) => (i + 1) * step);
}

/** A polar plot of the intensity at the wavelength of that index, along whichever angle has more samples. */
export function drawPattern(
  result: ScatterResult,
  { pattern, index }: { pattern: Pattern; index: number },
  { document, title, width: room = SIDE }: Page,
): SVGSVGElement {
  const side = Math.min(room, SIDE);
  const isAroundZ = pattern.phi.length >= pattern.theta.length;
  const cuts = fewOf((isAroundZ ? cones : meridians)(pattern, pattern.intensity[index] as Float64Array));
  const largest = cuts.flatMap(({ arcs }) => arcs.flat()).reduce((most, [, value]) => Math.max(most, value), 0);
  const rings = ringsFor(largest || 1);
  const outer = rings.at(-1) as number;
  // Phi runs from the right counterclockwise, and theta from the top clockwise.
  const point = ([angle, value]: Sample): [number, number] => {
    const radians = ((isAroundZ ? angle : 90 - angle) * Math.PI) / 180;
    return [(value / outer) * Math.cos(radians), (value / outer) * Math.sin(radians)];
  };
  const steps = (count: number, step: number): number[] => Array.from({ length: count }, (_, i) => i * step);
  const spokes = steps(12, 30);
  const curve = (arc: Sample[], { colour, dashes }: (typeof LINES)[number]) => {
    const sorted = arc.toSorted(([a], [b]) => a - b);
    const isDense = sorted.slice(1).every(([angle], i) => angle - (sorted[i] as Sample)[0] <= WIDEST_STEP);
    return isDense && sorted.length > 1
      ? Plot.line(sorted.map(point), { stroke: colour, strokeWidth: 2, strokeDasharray: dashes, strokeLinecap: "butt" })
      : Plot.dot(sorted.map(point), { fill: colour, r: 4 });
  };
  const grid = { stroke: "#cccccc", strokeWidth: 1 };
  const axis = { axis: null, domain: [-EXTENT, EXTENT] };
  const picture = Plot.plot({
    document,
    width: side,
    height: side,
    margin: 0,
    x: axis,
    y: axis,
    marks: [
      rings.map((ring) =>
        Plot.line(
          steps(121, 3).map((angle) => point([angle, ring])),
          grid,
        ),
      ),
      spokes.map((angle) => Plot.line([[0, 0], point([angle, outer])], grid)),
      cuts.flatMap(({ arcs }, i) => arcs.map((arc) => curve(arc, LINES[i] ?? LINES[0]))),
      Plot.text(
        spokes.map((angle) => point([angle, 1.09 * outer])),
        {
          text: spokes.map((angle) => `${isAroundZ || angle <= 180 ? angle : 360 - angle}°`),
        },
      ),
      Plot.text(
        rings.map((ring) => point([105, ring])),
        { text: rings.map(tickText), fill: "#555555", stroke: "white" },
      ),
    ],
  });
  const { name, unit } = patternQuantity(result);
  const angle = isAroundZ ? "φ from +x toward +y" : "θ from +z; left half at φ + 180°";
  const heading = titleAt(title, `${asTyped(result.wavelengths[index] as number)} nm`);
  const names = result.dimension === 2 ? [] : cuts.map((cut) => cut.name);
  const { left } = headOf({ width: side }, LEFT);
  const legend = flowing(document, lineKeys(document, names), left, 84, side);
  const top = 78 + legend.height;
  return standalone({ document, title: heading, width: side, height: top + side }, LEFT, [
    create(document, "text", { x: left, y: 46 }, `Radius: ${name} (${unit})`),
    create(document, "text", { x: left, y: 64 }, `Angle: ${angle}`),
    legend.element,
    withAttributes(picture, { y: top }),
  ]);
}
