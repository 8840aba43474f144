/** The files that a result is written to. */
import { type CsvColumn, csvTable } from "./table.js";

/** A table, a field or a problem, as a file. */
export interface TextFile {
  name: string;
  text(): string;
}

/** One whose writer may have to be loaded first. */
export interface BinaryFile {
  name: string;
  bytes(): Promise<Uint8Array>;
}

export type DataFile = TextFile | BinaryFile;

export const contentOf = async (file: DataFile): Promise<string | Uint8Array> =>
  "text" in file ? file.text() : file.bytes();

export const csvFile = (stem: string, columns: () => readonly CsvColumn[]): DataFile => ({
  name: `${stem}.csv`,
  text: () => csvTable(columns()),
});

/** The text of a plot's file. */
export const svgText = (svg: SVGSVGElement): string => `${svg.outerHTML}\n`;

export function toJson(value: object, indent?: number): string {
  return JSON.stringify(value, (_, item) => (item instanceof Float64Array ? Array.from(item) : item), indent);
}

const LINE_WIDTH = 72;

/** JSON for people to read and edit: what fits on a line stays on one. `taken` is the width of its key. */
export function problemJson(value: unknown, indent = "", taken = 0): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value) ?? "null";
  const [isList, inner] = [Array.isArray(value), `${indent}  `];
  const items = Object.entries(value).flatMap(([key, item]) => {
    const label = isList ? "" : `${JSON.stringify(key)}: `;
    return item === undefined && !isList ? [] : [label + problemJson(item, inner, label.length)];
  });
  const line = isList ? `[${items.join(", ")}]` : `{${items.length > 0 ? ` ${items.join(", ")} ` : ""}}`;
  const isNumbers = Array.isArray(value) && value.every((item) => typeof item === "number");
  if (isNumbers || (!line.includes("\n") && indent.length + taken + line.length <= LINE_WIDTH)) return line;
  return `${isList ? "[" : "{"}\n${inner}${items.join(`,\n${inner}`)}\n${indent}${isList ? "]" : "}"}`;
}
