/** Finds the table in an instrument's file, among the settings above it and the log below it. */

import { OseenError } from "../errors.js";
import { splitHeadings } from "../materials/formats/headings.js";
import { badLine, isNumber, type Row } from "../materials/formats/rows.js";
import { type Line, splitCells, toLines, toRows } from "../materials/formats/sheets.js";
import { unitNamed } from "../materials/formats/stated-unit.js";
import { narrowed } from "../text/decode.js";
import { show } from "../wording.js";
import { headingOf, valueTitle } from "./headings.js";

export interface Table {
  rows: Row[];
  /** As many as the columns. One that the file lacks is empty. */
  headings: string[];
  /** That of the headings, or else of the first row. */
  line: number;
  titles: Line[];
  hasPercentSigns: boolean;
}

/** Woollam's programs may put the kind of data before each row. E is ψ and Δ. */
const KIND = /^\s*(E|dpolE|[usp][RT]r?|A(?:n?E|ps|sp)|mm\d\d)\t/;
const WOOLLAM = ["", "angle", "psi", "delta", "psi error", "delta error"];
/** So many rows above the table make another table. */
const FEWEST_ROWS = 3;

const isClean = ({ words, numbers }: Line): boolean =>
  isNumber(words[0]) && numbers >= 2 && 2 * numbers >= words.length;

/** The runs of lines that begin with a number, each from its first whole row on. Comments do not end one. */
function runsIn(lines: Line[]): Line[][] {
  const runs: Line[][] = [[]];
  for (const line of lines.filter(({ isComment }) => !isComment)) {
    const run = runs.at(-1) as Line[];
    if (run.length > 0 ? isNumber(line.words[0]) : isClean(line)) run.push(line);
    else if (run.length > 0) runs.push([]);
  }
  return runs.filter((run) => run.length > 0);
}

function longestRun(lines: Line[]): Line[] {
  const runs = runsIn(lines);
  const run = runs.reduce((best, one) => (one.length > best.length ? one : best), []);
  if (run.length === 0) {
    const fault = `The file has no rows of numbers: it starts with ${show(lines[0]?.text.trim())}.`;
    throw new OseenError(
      "BAD_FILE",
      `${fault} Export the spectrum as text, with a column of wavelengths and one of values.`,
    );
  }
  const isAlike = (one: Line[]): boolean => one[0]?.numbers === run[0]?.numbers;
  const place = runs.indexOf(run);
  const other = runs.findIndex((one, i) => i !== place && (one.length >= FEWEST_ROWS || (i > place && isAlike(one))));
  if (other < 0) return run;
  const last = runs[Math.min(place, other)]?.at(-1) as Line;
  const between = lines.find(({ line, isComment }) => line > last.line && !isComment) as Line;
  throw badLine(
    between.line,
    `has ${show(between.text.trim())} between rows of numbers. Keep one table, with nothing in it.`,
  );
}

/** The cells of a line, by the first mark that gives it as many as a row has. */
function cellsOf({ text }: Line, width: number): string[] | undefined {
  const marks = ["\t", ";", ",", "|"].filter((mark) => text.includes(mark));
  const splits = [...marks.map((mark) => splitCells(text, mark)), splitHeadings(text), splitCells(text, " ")];
  return splits.find((cells) => cells.length >= width && cells.slice(width).every((cell) => !cell));
}

/** The nearest line above the rows that names a column, joined with any line of units below it. */
function headerOf(titles: Line[], width: number): Row | undefined {
  const near = titles.slice(-3).map((title) => ({ line: title.line, cells: cellsOf(title, width) ?? [] }));
  const isTitle = (cells: string[]): boolean =>
    /^\W*[xy][ _]?units?$/i.test(cells[0] ?? "") || Boolean(valueTitle(cells.join(" ")));
  const names = ({ cells }: Row): boolean =>
    !isTitle(cells) && cells.some((cell) => /\p{L}/u.test(cell) && headingOf(cell).holds !== "other");
  const index = near.findLastIndex(names);
  const [header, above] = [near[index], near[index - 1]];
  if (!header) return undefined;
  const isUnits =
    above && names(above) && header.cells.every((cell) => unitNamed(cell) || headingOf(cell).holds === "other");
  const cells = isUnits ? header.cells.map((unit, i) => `${above.cells[i] ?? ""} (${unit})`) : header.cells;
  return { line: header.line, cells: cells.slice(0, width) };
}

/** A first or a last row whose wavelength is damaged would pass as a title, or as the log. */
function refuseDamagedEnds(lines: Line[], run: Line[], header: Row | undefined, width: number): void {
  const [first, last] = [run[0], run.at(-1)].map((row) => lines.indexOf(row as Line)) as [number, number];
  const isRow = (one: Line | undefined): one is Line =>
    one !== undefined &&
    !one.isComment &&
    one.numbers >= width - 1 &&
    cellsOf(one, width)?.slice(1, width).every(isNumber) === true;
  const [above, below] = [lines[first - 1], lines[last + 1]];
  const damaged =
    header && isRow(above) && above.line > header.line ? above : last + 2 === lines.length && isRow(below) && below;
  if (damaged)
    throw badLine(
      damaged.line,
      `has ${show(damaged.text.trim())}, which begins with no wavelength. Mend or remove it.`,
    );
}

export function tableIn(text: string): Table {
  if (/\(X\+\+\(/.test(text))
    throw new OseenError("BAD_FILE", "The file is JCAMP-DX with several values in a row. Export it as two columns.");
  const kinds = narrowed(text)
    .split("\n")
    .map((line) => [KIND.exec(line)?.[1], line] as const);
  const hasKinds = kinds.some(([kind, line]) => kind === "E" && /^\s*E\t\s*\d/.test(line));
  const kept = kinds.map(([kind, line]) => (!hasKinds || !kind ? line : kind === "E" ? line.replace(KIND, "") : ""));
  const lines = toLines(
    kept.map((line) => (/^["\s]*\d/.test(line) ? line.replace(/(\d) ?%/g, "$1") : line)).join("\n"),
  );
  const run = longestRun(lines);
  const [rows, first] = [toRows(run), (run[0] as Line).line];
  const [titles, width] = [
    lines.filter(({ line }) => line < first),
    rows.reduce((most, { cells }) => Math.max(most, cells.length), 0),
  ];
  const isWoollam = hasKinds || titles.some(({ text }) => /^\s*VASEmethod/i.test(text));
  const header = isWoollam ? { line: first, cells: WOOLLAM } : headerOf(titles, width);
  refuseDamagedEnds(lines, run, header, width);
  const ofValues = width === 2 ? titles.map(({ text }) => valueTitle(text)).find(Boolean) : undefined;
  const headings = Array.from({ length: width }, (_, i) => header?.cells[i] ?? (i === 1 ? ofValues : undefined) ?? "");
  return { rows, headings, line: header?.line ?? first, titles, hasPercentSigns: /\d ?%/.test(kept[first - 1] ?? "") };
}
