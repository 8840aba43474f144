import { drawMaps } from "../../output/colour-map.js";
import { titleAt } from "../../output/labels.js";
import type { Page } from "../../output/svg.js";
import { rounded } from "../../wording.js";
import type { GreenMap } from "./map.js";

/** Draws the real part and the magnitude side by side. */
export function plotGreenMap(map: GreenMap, { title, ...page }: Page): SVGSVGElement {
  const { columns, rows, value, plane } = map;
  const parts = (column: number, row: number): Float64Array => {
    const at = 2 * (row * columns.length + column);
    return value.subarray(at, at + 2);
  };
  const name = map.regular ? "(G − g)" : "G";
  const place = `${[..."xyz"].find((axis) => !plane.includes(axis))} = ${rounded(map.offset)}`;
  return drawMaps({ ...page, title: titleAt(title, place), axes: [columns, rows], labels: [...plane] }, [
    { label: `Re ${name}`, scale: "signed", at: (column, row) => parts(column, row)[0] as number },
    { label: `|${name}|`, scale: "linear", at: (column, row) => Math.hypot(...parts(column, row)) },
  ]);
}
