import { type CsvColumn, csvTable } from "../output/table.js";
import type { DataFile } from "./solver.js";

export const csvFile = (stem: string, columns: () => readonly CsvColumn[]): DataFile => ({
  name: `${stem}.csv`,
  text: () => csvTable(columns()),
});

/** The text of a plot's file. */
export const svgText = (svg: SVGSVGElement): string => `${svg.outerHTML}\n`;

export function toJson(value: object, indent?: number): string {
  return JSON.stringify(value, (_, item) => (item instanceof Float64Array ? Array.from(item) : item), indent);
}
