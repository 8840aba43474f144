/** The air's conductivity by height, from the table of a balloon's or a rocket's sounding. */
import { z } from "zod";
import { check } from "../check.js";
import { OseenError } from "../errors.js";
import { decodeText, type FileContent } from "../text/decode.js";
import { badLine, isMissing, requireNumber } from "./formats/rows.js";
import { toLines, toSheets } from "./formats/sheets.js";

const METRES = { m: 1, km: 1e3 };
/** A longer sounding is averaged down to this many rows. Each becomes an edge of the mesh. */
const MOST_ROWS = 200;
/** In the unit of the file. A sounding that ends lower is in km. */
const HIGHEST_IN_KM = 200;
/** In S/m. Air has about 1e-14 at the ground, and this only in the ionosphere. */
const MOST_CONDUCTIVE = 1e-6;
const PREFIXES: Record<string, number> = { f: 1e-15, p: 1e-12, n: 1e-9 };

export const soundingOptionsSchema = z.strictObject({
  unit: z.enum(["m", "km"]).optional().describe("Of the heights, if the file does not name it"),
  scaleHeight: z
    .number()
    .positive()
    .optional()
    .describe("In m. Beyond the sounding, σ changes by a factor of e over it"),
});

/** The options of `readSounding`. */
export type SoundingOptions = z.input<typeof soundingOptionsSchema>;

/** A `conductivity` for `thunderstorm`: heights in m, and values in S/m. */
export interface Sounding {
  kind: "table";
  heights: number[];
  values: number[];
  scaleHeight?: number;
}

type Reading = [height: number, conductivity: number];

const bad = (message: string): OseenError => new OseenError("BAD_FILE", message);

/** The line above the rows, with plain signs and spaces. Amounts in a remark, such as "3 km east", are not units. */
const plainHeading = (text: string): string =>
  text
    .normalize("NFKC")
    .replaceAll("−", "-")
    .replaceAll("_", " ")
    .replace(/mhos?\b|(?:ohm|Ω)\s*\^?-1/gi, "S")
    .replace(/(?<![-\d])\d[\d.]*\s*(?:k?m|ft|[fpn]?S\/m)\b/g, "");

/** In S/m: that of headings such as "fS/m" or "1e-14 S/m". Also the heading without it. */
function conductivityUnit(heading: string): [factor: number, rest: string] {
  const unit = /(?:(?:1e|10\^?\{?)(-\d+)\}?\s*)?\b([fpn])?S\s*\/?\s*(c?)m\b(?:\^?-1)?/;
  const [, power = 0, prefix = "", centi] = unit.exec(heading) ?? [];
  return [10 ** Number(power) * (PREFIXES[prefix] ?? 1) * (centi ? 100 : 1), heading.replace(unit, "")];
}

function heightUnit(heading: string): "m" | "km" | undefined {
  if (/\b(k?ft|feet|mi|miles|hPa|mbar)\b/i.test(heading)) throw bad("The heights must be in m or km. Convert them.");
  if (/\b(km|kilomet(er|re)s?)\b/i.test(heading)) return "km";
  return /\b(m|met(er|re)s?)\b/i.test(heading) ? "m" : undefined;
}

/** The mean height of some readings, and the conductivity that keeps their resistance. */
const meanOf = (readings: Reading[]): Reading => [
  readings.reduce((sum, [height]) => sum + height, 0) / readings.length,
  readings.length / readings.reduce((sum, [, value]) => sum + 1 / value, 0),
];

/** One reading for each height, ascending. The two ends stay where they are. */
function thinned(readings: Reading[]): Reading[] {
  const byHeight = new Map<number, Reading[]>();
  for (const reading of readings.toSorted((a, b) => a[0] - b[0]))
    byHeight.set(reading[0], [...(byHeight.get(reading[0]) ?? []), reading]);
  const all = [...byHeight].map(([height, same]): Reading => [height, meanOf(same)[1]]);
  if (all.length <= MOST_ROWS) return all;
  const [inner, size] = [all.slice(1, -1), Math.ceil((all.length - 2) / (MOST_ROWS - 2))];
  const means = Array.from({ length: Math.ceil(inner.length / size) }, (_, i) =>
    meanOf(inner.slice(i * size, (i + 1) * size)),
  );
  return [all[0] as Reading, ...means, all.at(-1) as Reading];
}

/**
 * Reads a table of two columns: height, and the total conductivity. Its headings may name m or km, and S/m with a prefix
 * or a power of ten. Rows may come in any order, and those that lack a value are skipped.
 *
 * @example
 * const conductivity = readSounding("height (km), sigma (fS/m)\n0, 20\n30, 9000", { scaleHeight: 6000 });
 *
 * @throws {OseenError} `BAD_FILE`, with the line at fault.
 */
export function readSounding(content: FileContent, options: SoundingOptions = {}): Sounding {
  const { unit: given, scaleHeight } = check(soundingOptionsSchema, options, ["options"]);
  const sheets = toSheets(toLines(decodeText(content)));
  const [factor, heading] = conductivityUnit(plainHeading(sheets[0]?.above.at(-1)?.text ?? ""));
  const stated = heightUnit(heading);
  const readings = sheets
    .flatMap(({ rows }) => rows)
    .flatMap(({ line, cells }): Reading[] => {
      const [height = "", value = "", ...more] = cells;
      if (more.some(Boolean))
        throw badLine(line, "has more than two columns. Keep only the height and the total conductivity.");
      if (isMissing(value)) return [];
      if ((stated ?? given) === "m" && /^[1-9]\d?,\d{3}$/.test(height)) {
        throw badLine(line, `has the height ${height}, whose comma may mark thousands. Write it without one.`);
      }
      const conductivity = requireNumber(value, line, "the conductivity");
      if (conductivity <= 0)
        throw badLine(line, `has a conductivity of ${value}, but it must be positive. Remove that row.`);
      return [[requireNumber(height, line, "the height"), factor * conductivity]];
    });
  const rows = thinned(readings);
  if (rows.length < 2) throw bad("The file must have rows of height and conductivity, for at least two heights.");
  const lowest = (rows[0] as Reading)[1];
  if (lowest > MOST_CONDUCTIVE) {
    throw bad(
      `The lowest row has ${lowest} S/m, which no air has. Name its unit in the heading, such as "fS/m" or "1e-14 S/m".`,
    );
  }
  if (given && stated && given !== stated)
    throw bad(`The heading gives heights in ${stated}, but unit is "${given}". Leave unit out.`);
  const unit = stated ?? given ?? ((rows.at(-1) as Reading)[0] > HIGHEST_IN_KM ? "m" : "km");
  return {
    kind: "table",
    heights: rows.map(([height]) => height * METRES[unit]),
    values: rows.map(([, value]) => value),
    ...(scaleHeight && { scaleHeight }),
  };
}
