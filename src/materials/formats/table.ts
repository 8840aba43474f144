/** Plain tables of wavelength, n and perhaps k, or of the permittivity, as people and spreadsheets write them. */
import { OseenError } from "../../errors.js";
import { show } from "../../wording.js";
import type { SpectralUnit } from "../units.js";
import { type PlainTable, tablesIn } from "./columns.js";
import { addRows, type Curves } from "./curves.js";
import type { MaterialFile } from "./format.js";
import { columnFor } from "./headings.js";
import { badLine, numberIn, type Row } from "./rows.js";
import { isOnlyHeadings, type Line, type Sheet, toSheets } from "./sheets.js";
import { agreedUnit, isSameUnit, UNIT_REMEDY, unitInHeading, unitsInTitles } from "./stated-unit.js";

/** A table that starts at a smaller number is not in nm, and one that starts at a larger is seldom in µm. */
const BETWEEN_UM_AND_NM = 50;

export function readTable(file: MaterialFile): Curves {
  const { lines, unit: given } = file;
  const sheets = toSheets(lines);
  if (sheets.length === 0) throw noRows(lines);
  const curves: Curves = { notes: [] };
  const isExport = isDatabaseExport(lines);
  let unit: SpectralUnit | undefined;
  for (const table of sheets.flatMap((sheet) => tablesIn(sheet, file))) {
    const { rows, columns } = table;
    unit = statedUnit(table, given, curves.notes) ?? unit ?? unstatedUnit(table, given, isExport, curves.notes);
    refuseThousands(rows, columns.indexOf("wavelength"));
    addRows(curves, rows, { columns, unit, forgivesNoise: false });
  }
  if (curves.n && !curves.k) refuseLostBlock(lines, sheets);
  return curves;
}

function noRows(lines: Line[]): OseenError {
  const start = lines[0]?.text.trim() ?? "";
  const remedy =
    lines.length === 1 && /^.+\.[a-z]{2,4}$/i.test(start) ? "Give the content, not the path, of" : "It must be";
  return new OseenError(
    "BAD_FILE",
    `The file has no rows of numbers: it starts with ${show(start)}. ${remedy} a table of wavelength, n and k, ` +
      "or a file of refractiveindex.info, Woollam, SpectraRay, SOPRA, optool or PV Lighthouse.",
  );
}

/** A header for k below the last row is the start of a block that was cut off. */
function refuseLostBlock(lines: Line[], sheets: Sheet[]): void {
  const lastRow = sheets.at(-1)?.rows.at(-1) as Row;
  const below = lines.filter(({ line, words }) => line > lastRow.line && isOnlyHeadings(words));
  const empty = below.find(({ words }) => words.some((word) => columnFor(word) === "k"));
  if (!empty) return;
  const remedy = "Fill them in, or remove that heading if the material has no loss.";
  throw badLine(empty.line, `has a heading for k, but the file gives no values of k. ${remedy}`);
}

/** The unit in the table's heading, or else in a title above it. */
function statedUnit(table: PlainTable, given: SpectralUnit | undefined, notes: string[]): SpectralUnit | undefined {
  const { header, titles, columns } = table;
  const inHeading = header && unitInHeading(header.cells[columns.indexOf("wavelength")] ?? "", header.line, given);
  if (inHeading) return inHeading;
  const stated = unitsInTitles(titles);
  const [first] = stated;
  if (!first) return undefined;
  if (given) return agreedUnit(stated.find(({ unit }) => isSameUnit(unit, given)) ?? first, given);
  if (stated.some(({ unit }) => unit !== first.unit)) return undefined;
  notes.push(
    `No heading gives the unit of the wavelength column, so it is taken as ${first.unit}, from line ${first.line}.`,
  );
  return first.unit;
}

/** The unit of a table that names none: the option, or µm in an export of refractiveindex.info. */
function unstatedUnit(
  table: PlainTable,
  given: SpectralUnit | undefined,
  isExport: boolean,
  notes: string[],
): SpectralUnit {
  const { line, cells } = table.rows[0] as Row;
  const value = numberIn(cells[table.columns.indexOf("wavelength")] ?? "");
  if (isExport && value < BETWEEN_UM_AND_NM && given !== "m") {
    const evidence = `has the wavelength ${value} in an export of refractiveindex.info, which is in µm`;
    return agreedUnit({ unit: "um", line, evidence }, given);
  }
  if (given) return given;
  if (isExport) {
    notes.push(`The headers are those of refractiveindex.info, so the wavelength ${value} is taken to be in µm.`);
    return "um";
  }
  const fault = Number.isNaN(value) ? "starts a table of wavelengths" : `has the wavelength ${value}`;
  throw badLine(line, `${fault}, but the file does not give its unit. ${UNIT_REMEDY}`);
}

/** The CSV export of refractiveindex.info names no unit, but its two headers give it away. */
function isDatabaseExport(lines: Line[]): boolean {
  const headers = lines.filter(({ numbers }) => numbers === 0).map(({ words }) => words.join(" "));
  return ["n", "k"].every((part) => {
    const pair = new RegExp(`(^| )wl ${part}($| (?![nk]\\b))|^${part} wl$`, "i");
    return headers.some((header) => pair.test(header));
  });
}

/** "1,200" or "1.200" may mean 1200, below plain hundreds or beside another decimal mark, and would pass as 1.2. */
export function refuseThousands(rows: Row[], axis: number): void {
  const isGrouped = ({ cells }: Row) => /^[1-9]\d?[.,]\d{3}$/.test(cells[axis] ?? "");
  const suspect = rows.find(isGrouped);
  if (!suspect) return;
  const isBelowHundreds =
    rows.every((row) => isGrouped(row) || numberIn(row.cells[axis] ?? "") >= 100) && !rows.every(isGrouped);
  const otherDecimal = suspect.cells[axis]?.includes(",") ? /^\d+\.\d+$/ : /^\d+,\d+$/;
  if (isBelowHundreds || suspect.cells.some((cell) => otherDecimal.test(cell))) {
    const fault = `has the wavelength ${show(suspect.cells[axis])}, which may hold a thousands separator.`;
    throw badLine(suspect.line, `${fault} Write it without one, or with another number of decimals.`);
  }
}
