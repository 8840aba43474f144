import { OseenError } from "../errors.js";
import { show } from "../wording.js";
import type { Dataset } from "./dataset.js";
import { columnFor, isDerived, mayBePermittivity, splitHeadings, unitIn } from "./headings.js";
import { addRows, badLine, type Column, type Curves, numberIn, type Row, toDataset } from "./rows.js";
import { isOnlyHeadings, type Line, type Sheet, splitCells, toLines, toSheets } from "./sheets.js";
import type { SpectralUnit } from "./units.js";

const UNIT_REMEDY =
  'Name it in the header, as in "wavelength (nm)", or give the option unit: "nm", "um" or "eV". ' +
  "Exports of refractiveindex.info are in um.";

/** Reads a table of wavelength, n and perhaps k. `unit` is that of the first column, where no header names it. */
export function readTable(text: string, unit: SpectralUnit | undefined): Dataset {
  const lines = toLines(text);
  const sheets = toSheets(lines);
  if (sheets.length === 0) {
    const remedy = /^.+\.[a-z]{2,4}$/i.test(text.trim()) ? "Give the content, not the path, of" : "It must be";
    throw new OseenError(
      "BAD_FILE",
      `The file has no rows of numbers: it starts with ${show(text.trim().split("\n")[0])}. ${remedy} ` +
        "a table of wavelength, n and k, or a refractiveindex.info YAML file.",
    );
  }
  const curves: Curves = {};
  let inherited: SpectralUnit | undefined = isDatabaseExport(lines) ? "um" : undefined;
  for (const { header, rows, columns } of sheets.flatMap(tablesIn)) {
    inherited = chooseUnit(header, columns, unit) ?? inherited;
    if (!inherited) {
      const { line, cells } = rows[0] as Row;
      const value = numberIn(cells[columns.indexOf("wavelength")] ?? "");
      const fault = Number.isNaN(value) ? "starts a table of wavelengths" : `has the wavelength ${value}`;
      throw badLine(line, `${fault}, but the file does not give its unit. ${UNIT_REMEDY}`);
    }
    refuseThousands(rows, columns.indexOf("wavelength"));
    const fitted = rows.map((row) => fitToColumns(row, columns.length));
    addRows(curves, fitted, columns, inherited);
  }
  if (curves.n && !curves.k) refuseEmptyK(lines, sheets);
  return toDataset(curves);
}

/** A heading k with no values may mean no loss, or a file that lost them: it was cut short, or a column was not exported. */
function refuseEmptyK(lines: Line[], sheets: Sheet[]): void {
  const headers = sheets.flatMap(({ header }) => header ?? []);
  const lastRow = sheets.at(-1)?.rows.at(-1) as Row;
  const below = lines.filter(({ line, words }) => line > lastRow.line && isOnlyHeadings(words));
  const empty = [...headers, ...below.map(({ line, words }) => ({ line, cells: words }))].find(({ cells }) =>
    cells.some((cell) => columnFor(cell) === "k"),
  );
  if (!empty) return;
  const remedy = "Fill them in, or remove that heading if the material has no loss.";
  throw badLine(empty.line, `has a heading for k, but the file gives no values of k. ${remedy}`);
}

/** The table of a sheet, or two if n and k stand side by side, each with its own wavelengths. */
function tablesIn({ above, separator, header, rows }: Sheet): { header?: Row; rows: Row[]; columns: Column[] }[] {
  if (!header) return [{ rows, columns: unnamedColumns(above, rows[0] as Row, separator) }];
  const roles = header.cells.map(columnFor);
  const [n, k] = [roles.indexOf("n"), roles.indexOf("k")];
  const second = Math.max(n, k) - 1;
  const isSplit = Math.min(n, k) > 0 && roles[second] === "wavelength" && isAxis(header.cells[second] as string);
  return (isSplit ? [[0, second], [second]] : [[0]]).flatMap(([start, end]) => {
    const cut = ({ line, cells }: Row): Row => ({ line, cells: cells.slice(start, end) });
    const own = rows.map(cut).filter(({ cells }) => cells.some(Boolean));
    return own.length > 0 ? [{ header: cut(header), rows: own, columns: namedColumns(cut(header), own) }] : [];
  });
}

/** The CSV export of refractiveindex.info names no unit, but its two headers give it away. */
function isDatabaseExport(lines: Line[]): boolean {
  const headers = lines.filter(({ numbers }) => numbers === 0).map(({ words }) => words.join(" "));
  return ["n", "k"].every((part) => {
    const pair = new RegExp(`(^| )wl ${part}($| (?![nk]\\b))|^${part} wl$`, "i");
    return headers.some((header) => pair.test(header));
  });
}

/** Whether a heading with a unit of length or of 1/cm is that of the wavelength. */
const isAxis = (heading: string): boolean => !/alpha|α|absorption|depth|thickness/i.test(heading);

function namedColumns({ line, cells }: Row, rows: Row[]): Column[] {
  const columns = cells.slice(0, cells.findLastIndex(Boolean) + 1).map(columnFor);
  // A wavelength beside an energy says the same twice. The first column that has a unit is enough.
  const axes = [...columns.keys()].filter((i) => columns[i] === "wavelength");
  const first = cells.findIndex(Boolean);
  const leading = axes.filter((i) => isAxis(cells[i] ?? ""));
  const axis = leading.find((i) => unitIn(cells[i] ?? "")) ?? leading[0] ?? (columns[first] === "ignored" ? first : -1);
  const isRepeated = (part: Column) => columns.indexOf(part) !== columns.lastIndexOf(part);
  if (axis < 0 || isRepeated("n") || isRepeated("k")) {
    throw badLine(line, `has the headings ${show(cells)}. Keep one column each for the wavelength, n and k.`);
  }
  // A column of remarks cannot be k under another name.
  const hasNumbers = (i: number) => rows.some((row) => !Number.isNaN(numberIn(row.cells[i] ?? "")));
  const unknown = columns.findIndex((column, i) => column === "ignored" && i !== axis && cells[i] && hasNumbers(i));
  if (unknown >= 0 && !columns.includes("k")) {
    const fault = `has the heading ${show(cells[unknown])} and none for k.`;
    throw badLine(line, `${fault} If that column is the extinction coefficient, name it "k"; if not, remove it.`);
  }
  const used = columns.map((column, i) => (i === axis ? "wavelength" : column === "wavelength" ? "ignored" : column));
  const derived = used.findIndex((column, i) => isDerived(cells[i] ?? "", column));
  if (derived < 0) return used;
  const name = used[derived];
  const fault = `has the heading ${show(cells[derived])}, so its numbers are not the plain ${name}.`;
  throw badLine(line, `${fault} Convert them, and leave the factor or the formula out of the heading.`);
}

function unnamedColumns(above: Line[], { line, cells }: Row, separator: string): Column[] {
  const count = cells.findLastIndex(Boolean) + 1;
  const last = above.at(-1);
  const headings = !last ? [] : separator === " " ? splitHeadings(last.text) : splitCells(last.text, separator);
  const looksLikeHeader =
    headings.length === count && (columnFor(headings[0] ?? "") === "wavelength" || headings.some(mayBePermittivity));
  if (last && looksLikeHeader) {
    const fault = `has the headings ${show(headings)}, and none is n or k.`;
    throw badLine(last.line, `${fault} Name the columns "n" and "k"; convert permittivities to those first.`);
  }
  if (count === 2 || count === 3) return (["wavelength", "n", "k"] as const).slice(0, count);
  const fault = `has ${count} values, ${show(cells.join(" "))}, and no header says what they are.`;
  throw badLine(
    line,
    `${fault} Add one that names the wavelength, n and k. Decimal commas need semicolons between values.`,
  );
}

function chooseUnit(header: Row | undefined, columns: Column[], given: SpectralUnit | undefined) {
  const heading = header?.cells[columns.indexOf("wavelength")] ?? "";
  const named = unitIn(heading);
  if (header && named && given && named !== given.replace("µ", "u")) {
    const fault = `has the heading ${show(heading)}, but the option unit is "${given}".`;
    throw badLine(header.line, `${fault} Leave the option out, or correct the heading.`);
  }
  return named ?? given;
}

/** "1,200" or "1.200" may mean 1200, below plain hundreds or beside another decimal mark, and would pass as 1.2. */
function refuseThousands(rows: Row[], axis: number): void {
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

/** Spreadsheets pad rows with empty cells. */
function fitToColumns({ line, cells }: Row, count: number): Row {
  return { line, cells: cells.slice(0, Math.max(count, cells.findLastIndex(Boolean) + 1)) };
}
