/**
 * The .nk files of the SOPRA database. Four numbers give the code of the unit, the first and the last position in
 * that unit, and the number of equal intervals between them. Then come n and k at each position, and perhaps a remark.
 * Some files have a pair on each line, and some a single number.
 */
import type { SpectralUnit } from "../units.js";
import { curvesOf } from "./curves.js";
import type { FormatReader } from "./format.js";
import { badLine, INDEX_COLUMNS, isNumber, numberIn, type Row } from "./rows.js";
import { type Line, toRows } from "./sheets.js";
import { agreedUnit } from "./stated-unit.js";

const UNIT_CODES: Record<number, SpectralUnit> = { 1: "eV", 2: "um", 3: "1/cm", 4: "nm" };
const HEAD_LENGTH = 4;

/** A semicolon may follow any number. */
const rowsOf = (lines: Line[]): Row[] => toRows(lines.map((it) => ({ ...it, text: it.text.replaceAll(";", " ") })));

/** Whether the first rows have four numbers and then two, or one each. No plain table starts so. */
function startsAsSopra(rows: Row[]): boolean {
  const widths = rows.map(({ cells }) => (cells.every(isNumber) ? cells.length : 0)).join();
  return /^(4,2|1,1,1,1,[12])/.test(widths) && /^\d$/.test(rows[0]?.cells[0] ?? "");
}

export const readSopraNk: FormatReader = ({ lines, unit: given }) => {
  const data = lines.filter(({ isComment }) => !isComment);
  if (!startsAsSopra(rowsOf(data.slice(0, HEAD_LENGTH + 1)))) return undefined;
  const lastRow = data.findLastIndex(({ words }) => isNumber(words[0]));
  const values = rowsOf(data.slice(0, lastRow + 1)).flatMap(({ line, cells }) => cells.map((cell) => ({ line, cell })));
  const head = values.splice(0, HEAD_LENGTH).map(({ cell }) => numberIn(cell));
  const [code, first, last, intervals] = head as [number, number, number, number];
  const { line } = data[0] as Line;

  const unit = UNIT_CODES[code];
  if (!unit) {
    throw badLine(line, `has the unit code ${code}, but a SOPRA .nk file has 1 (eV), 2 (µm), 3 (1/cm) or 4 (nm).`);
  }
  if (values.length !== 2 * (intervals + 1) || !Number.isInteger(intervals) || intervals < 1) {
    const fault = `announces ${intervals} intervals, so this SOPRA .nk file needs ${intervals + 1} pairs of n and k`;
    throw badLine(line, `${fault}, but it has ${values.length / 2}. Check that it is one whole file.`);
  }
  const rows = Array.from({ length: intervals + 1 }, (_, i): Row => {
    const pair = values.slice(2 * i, 2 * i + 2);
    const position = (first + ((last - first) * i) / intervals).toPrecision(15);
    return { line: pair[0]?.line as number, cells: [position, ...pair.map(({ cell }) => cell)] };
  });
  const evidence = `has SOPRA's unit code ${code}, which means ${unit}`;
  return curvesOf(rows, INDEX_COLUMNS, agreedUnit({ unit, line, evidence }, given));
};
