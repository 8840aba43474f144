import { indexOfLargest } from "../../numerics/lists.js";
import { drawMaps } from "../../output/colour-map.js";
import { titleAt } from "../../output/labels.js";
import type { Page } from "../../output/svg.js";
import { asTyped, rounded } from "../../wording.js";
import { fieldNames } from "./quantities.js";
import type { FieldPlane, Fields } from "./result.js";

/** A field whose peak is more than this many times its median gets a logarithmic scale. */
const HOT_SPOT = 5;

export interface PlaneView {
  plane: FieldPlane;
  /** Of the plane's wavelength. */
  index: number;
  field: "E" | "H";
  part: "magnitude" | "real" | "both";
}

/** The magnitude of a field, the real part of its strongest component, or both. */
export function drawPlane(result: Pick<Fields, "polarization">, view: PlaneView, page: Page): SVGSVGElement {
  const { plane, index, part } = view;
  const [fields, magnitudes] =
    view.field === "H" ? [plane.magneticField, plane.magneticMagnitude] : [plane.field, plane.magnitude];
  const [field = new Float64Array(), magnitude] = [fields?.[index], magnitudes?.[index] as Float64Array];
  const { whole, components } =
    view.field === "H" ? { whole: "H", components: ["Hx", "Hy", "Hz"] } : fieldNames(result);
  const { axes, normal, outlines } = plane;
  const stride = 2 * components.length;
  const energy = (component: number): number =>
    field.reduce((sum, value, i) => (Math.floor((i % stride) / 2) === component ? sum + value * value : sum), 0);
  const strongest = indexOfLargest(components.map((_, component) => energy(component)));
  const sorted = magnitude.toSorted();
  const [median, peak] = [sorted[sorted.length >> 1], sorted.at(-1)] as [number, number];
  const point = (across: number, upward: number): number => across * axes[1].length + upward;
  const place = result.polarization ? "" : `, ${normal} = ${asTyped(plane.offset)} nm`;
  const heading = titleAt(page.title, `${asTyped(plane.wavelengths[index] as number)} nm${place}`);
  const labels = [..."xyz"].filter((name) => name !== normal).map((name) => `${name} (nm)`);
  const maps: Parameters<typeof drawMaps>[1] = [
    {
      label: `|${whole}|, up to ${rounded(peak, 3)}`,
      scale: peak > HOT_SPOT * median ? "log" : "linear",
      at: (i, j) => magnitude[point(i, j)] as number,
    },
    {
      label: `Re ${components[strongest]}`,
      scale: "signed",
      at: (i, j) => field[stride * point(i, j) + 2 * strongest] as number,
    },
  ];
  const shown = maps.slice(part === "real" ? 1 : 0, part === "magnitude" || field.length === 0 ? 1 : 2);
  return drawMaps({ ...page, title: heading, axes, labels, outlines, isSmooth: true }, shown);
}
