/** Finds the rows and the header in the text of a table, among its titles and comments. */
import Papa from "papaparse";
import { columnFor, columnsFor, namesPermittivity, splitHeadings } from "./headings.js";
import { isNumber, type Row, withoutPadding } from "./rows.js";

export interface Line {
  line: number;
  text: string;
  isComment: boolean;
  words: string[];
  /** How many of the words are numbers; none in a comment. */
  numbers: number;
}

/** A run of data rows, and the titles, comments and header above it. */
interface Block {
  above: Line[];
  data: Line[];
}

/** A block in cells. */
export interface Sheet {
  above: Line[];
  separator: string;
  header: Row | undefined;
  rows: Row[];
}

/** A spreadsheet's "#N/A" or "#DIV/0!" is a damaged value, and starts no comment. */
const HASH = /#(?!N\/[AV]\b|[A-Z][A-Z/0]+[!?])/.source;
const COMMENT_MARK = new RegExp(`^\\s*"?(${HASH}|%|!|//)+`);
/** A quoted cell, which is kept as the first group, or a comment at the end of a line. */
const TRAILING_COMMENT = new RegExp(`("[^"]*")|\\s${HASH}.*`, "g");

/** A heading or a note that has line breaks within its quoted cell. */
const WRAPPED_CELL = /(?<=^|[,;\t])"[^"\n]*(?:\n[^"\n]*){1,20}"(?=[,;\t]|$)/gm;
/** Stands for such a line break, so that later lines keep their numbers. */
const WRAP = "\0";

export function toLines(text: string): Line[] {
  let next = 1;
  const records = text.replace(WRAPPED_CELL, (cell) => cell.replaceAll("\n", WRAP)).split("\n");
  const lines = records.map((record) => {
    const parts = record.split(WRAP);
    const [line, raw] = [next, parts.join(" ")];
    next += parts.length;
    const isComment = COMMENT_MARK.test(raw);
    const text = isComment ? raw.replace(COMMENT_MARK, "") : raw.replace(TRAILING_COMMENT, "$1");
    const words = text.split(/[\s,;|"']+/).filter(Boolean);
    const numbers = isComment ? 0 : words.filter(isNumber).length;
    return { line, text, isComment, words, numbers };
  });
  return lines.filter(({ words }) => words.length > 0);
}

/** The cells of a line by its own separator. */
const ownCells = ({ text }: Line): string[] => splitCells(text, markBetweenNumbers(text) ?? " ");

/** How many cells at the start of a line are numbers. */
function leadingNumbers(line: Line): number {
  return line.numbers === 0 ? 0 : [...ownCells(line), ""].findIndex((cell) => !isNumber(cell));
}

/** Whether a line has the cells of a row, however long a note it has besides. */
function hasValues(line: Line): boolean {
  return line.numbers >= 2 && (markBetweenNumbers(line.text) !== undefined || leadingNumbers(line) >= 2);
}

/** The index of the first data row, damaged or not. Titles may hold numbers too, but they lie above the header. */
function firstRowIndex(lines: Line[]): number {
  const namesColumns = ({ words, numbers }: Line): boolean => numbers === 0 && isHeader(words);
  const isClean = ({ words, numbers }: Line): boolean => numbers >= 2 && numbers === words.length;
  const firstHeader = lines.findIndex(namesColumns);
  const firstSure = lines.findIndex(
    (line, i) => isClean(line) || (firstHeader >= 0 && i > firstHeader && leadingNumbers(line) >= 2),
  );
  const header = lines.findLastIndex((line, i) => i < firstSure && namesColumns(line));
  const sure = lines[firstSure];
  const width = Math.max(2, sure ? leadingNumbers(sure) : 0);
  const isRow = (line: Line): boolean => {
    const { text, words, numbers } = line;
    if (numbers === 0) return false;
    if (words.length >= 2 && 2 * numbers >= words.length) return true;
    // A title may start with two whole numbers, as a date does.
    if (leadingNumbers(line) >= width && (width > 2 || /[.,]/.test(ownCells(line)[1] ?? ""))) return true;
    // Below a header, a lone number is a row that has lost its values, or after an empty cell its wavelength.
    const isDamaged = isNumber(words[0]) && (words.length > 1 || /[,;|\t]/.test(text));
    return header >= 0 && (hasValues(line) || isDamaged);
  };
  return lines.findIndex((line, i) => i > header && isRow(line));
}

function splitBlocks(lines: Line[]): Block[] {
  const first = firstRowIndex(lines);
  if (first < 0) return [];
  const blocks: Block[] = [];
  let above = lines.slice(0, first);
  for (const line of lines.slice(first)) {
    // From here on, whatever is no comment and no header is data, so that a damaged row is never skipped.
    if (line.isComment || (line.numbers === 0 && isHeader(line.words))) {
      above.push(line);
      continue;
    }
    const current = blocks.at(-1);
    const startsBlock = above.some(({ words, isComment }) => !isComment || isOnlyHeadings(words));
    if (current && !startsBlock) current.data.push(line);
    else blocks.push({ above, data: [line] });
    above = [];
  }
  return blocks;
}

function isHeader(headings: string[]): boolean {
  const columns = headings.map(columnFor);
  return columns.includes("n") || columns.includes("k") || headings.filter(namesPermittivity).length > 1;
}

export function isOnlyHeadings(words: string[]): boolean {
  return words.length > 1 && isHeader(words) && words.every((word) => columnFor(word) !== "ignored");
}

/** The mark, other than a space, that parts a line into cells of which two or more are numbers. */
function markBetweenNumbers(text: string): string | undefined {
  // Several tabs in succession may only align the columns.
  const marks = [";", "|", ",", ...(/\t\t/.test(text) ? [] : ["\t"])].filter((mark) => text.includes(mark));
  return marks.find((mark) => splitCells(text, mark).filter(isNumber).length >= 2);
}

/** Whether two tabs in succession are an empty cell: all rows have as many tabs, and some have no empty cell. */
function hasEmptyTabbedCells(data: Line[]): boolean {
  const counts = new Set(data.map(({ text }) => text.split("\t").length));
  const isFull = ({ text }: Line): boolean => /^\S+(\t\S+)+$/.test(text);
  return counts.size === 1 && data.some(isFull) && data.some(({ text }) => text.includes("\t\t"));
}

/** A comma separates values unless the rows are better explained by decimal commas between spaces. */
function separatorOf(data: Line[]): string {
  if (hasEmptyTabbedCells(data)) return "\t";
  const line = data[0] as Line;
  const { text, words, numbers } = line;
  // A note in the row may hold any mark, so the one that frees the numbers is the separator.
  const beforeNote = numbers < words.length && (markBetweenNumbers(text) ?? (leadingNumbers(line) >= 2 && " "));
  if (beforeNote) return beforeNote;
  const first = text.trim();
  const marked = [";", "|"].find((mark) => first.includes(mark));
  if (marked) return marked;
  const isSpaced = (text: string) => /[^\s,]\s+[^\s,]/.test(text);
  if (first.includes(",") && !isSpaced(first)) return ",";
  return data.every(({ text }) => /\S\t\S/.test(text) && !/\t\t|\S +\S/.test(text.trim())) ? "\t" : " ";
}

export function splitCells(text: string, separator: string): string[] {
  const cells =
    separator === " " ? text.trim().split(/\s+/) : Papa.parse<string[]>(text, { delimiter: separator }).data[0];
  return (cells ?? []).map((cell) => cell.trim().replace(/^(["'])(.*)\1$/, "$2"));
}

/** The lowest line above the data that names n, k or the permittivity. A row of units below it joins its headings. */
function findHeader(above: Line[], separator: string): Row | undefined {
  const rows = above.map(({ line, text }) => {
    const mark = [separator, "\t", ";", ","].find((mark) => mark !== " " && text.trim().includes(mark));
    const isMarked = mark !== undefined && (mark === separator || splitCells(text, mark).length > 2);
    const cells = isMarked ? splitCells(text, mark) : splitHeadings(text);
    // Above rows that are aligned with several tabs, the header is too.
    return { line, cells: separator === " " && /\S\t\t+\S/.test(text) ? cells.filter(Boolean) : cells };
  });
  const index = rows.findLastIndex(({ cells }, i) => {
    const { isComment } = above[i] as Line;
    const columns = columnsFor(cells);
    const unknown = cells.filter((cell, j) => cell && columns[j] === "ignored");
    const isProse = (isComment || separator === " ") && unknown.length > 1;
    return cells.length > 1 && columns.some((column) => column !== "ignored" && column !== "wavelength") && !isProse;
  });
  const [header, units] = [rows[index], rows[index + 1]];
  if (!header || !units || above[index + 1]?.isComment) return header;
  const axis = Math.max(0, header.cells.map(columnFor).indexOf("wavelength"));
  return { ...header, cells: header.cells.with(axis, `${header.cells[axis]} ${units.cells[axis] ?? ""}`) };
}

function toSheet({ above, data }: Block): Sheet {
  const separator = separatorOf(data);
  const rows = data.map(({ line, text }) => ({ line, cells: splitCells(text, separator) }));
  return { above, separator, header: findHeader(above, separator), rows };
}

/** The cells of lines that are known to be rows or comments. Empty cells count up to the `width` of the table. */
export function toRows(lines: Line[], width = 0): Row[] {
  const data = lines.filter(({ isComment }) => !isComment);
  const rows = data.length > 0 ? toSheet({ above: [], data }).rows : [];
  return rows.map((row) => withoutPadding(row, width));
}

export const toSheets = (lines: Line[]): Sheet[] => splitBlocks(lines).map(toSheet);
