/**
 * The .MAT files of the SOPRA database, whose form is TFCalc's. Fields end with "*". After VERSION, FORMAT and POINTS,
 * each record DATA1 has its number, a wavelength in nm, n and k. Records need not have lines of their own.
 */
import { curvesOf } from "./curves.js";
import type { FormatReader } from "./format.js";
import { badLine, INDEX_COLUMNS, type Row } from "./rows.js";
import type { Line } from "./sheets.js";
import { agreedUnit } from "./stated-unit.js";

const RECORD_START = /(?<=\*)(?=(?:FORMAT|POINTS|DATA\d|COMMENT|EOF)\*)/i;

export const readSopraMat: FormatReader = ({ lines, unit: given }) => {
  const version = lines.find(({ text }) => /^\W*VERSION\*\d/i.test(text));
  if (!version) return undefined;
  const records = lines.filter(({ isComment }) => !isComment).flatMap(recordsOn);
  const named = (name: string): Row[] => records.filter(({ cells }) => cells[0]?.toUpperCase() === name);

  const [format] = named("FORMAT");
  if (format && format.cells[1] !== "1") {
    const fault = `has FORMAT ${format.cells[1]}, a dispersion formula of TFCalc, but only tables (FORMAT 1) are read.`;
    throw badLine(format.line, `${fault} Save the material as a table.`);
  }
  const rows = named("DATA1").map(({ line, cells }) => ({ line, cells: cells.slice(2) }));
  const [points = { line: version.line, cells: ["POINTS", "no"] }] = named("POINTS");
  if (Number(points.cells[1]) !== rows.length) {
    const fault = `announces ${points.cells[1]} POINTS, but this SOPRA file has ${rows.length} DATA1 records.`;
    throw badLine(points.line, `${fault} Check that it is one whole file.`);
  }
  const evidence = "starts a SOPRA .MAT file, which is in nm";
  return curvesOf(rows, INDEX_COLUMNS, agreedUnit({ unit: "nm", line: version.line, evidence }, given));
};

function recordsOn({ line, text }: Line): Row[] {
  const fieldsOf = (record: string): string[] => record.trim().replace(/\*$/, "").split("*");
  return text.split(RECORD_START).map((record) => ({ line, cells: fieldsOf(record).map((field) => field.trim()) }));
}
