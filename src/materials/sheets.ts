/** Finds the rows and the header in the text of a table, among its titles and comments. */
import Papa from "papaparse";
import { columnFor, splitHeadings } from "./headings.js";
import { numberIn, type Row } from "./rows.js";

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
const TRAILING_COMMENT = new RegExp(`\\s${HASH}.*`);

/** A heading that a spreadsheet has wrapped within its cell. */
const WRAPPED_CELL = /(?<=^|[,;\t])"[^"\n]*(?:\n[^"\n]*){1,3}"(?=[,;\t]|$)/gm;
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
    const text = raw.replace(isComment ? COMMENT_MARK : TRAILING_COMMENT, "");
    const words = text.split(/[\s,;|"']+/).filter(Boolean);
    const numbers = isComment ? 0 : words.filter((word) => !Number.isNaN(numberIn(word))).length;
    return { line, text, isComment, words, numbers };
  });
  return lines.filter(({ words }) => words.length > 0);
}

/** The index of the first data row, damaged or not. Titles may hold numbers too, but they lie above the header. */
function firstRowIndex(lines: Line[]): number {
  const firstClean = lines.findIndex(({ words, numbers }) => numbers >= 2 && numbers === words.length);
  const header = lines.findLastIndex(({ words, numbers }, i) => i < firstClean && numbers === 0 && isHeader(words));
  // Below a header, a lone number after an empty cell is a row that has lost its wavelength.
  const isRow = ({ text, words, numbers }: Line): boolean =>
    2 * numbers >= words.length && (words.length >= 2 || (header >= 0 && /^ *[,;|\t]/.test(text)));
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
  return columns.includes("n") || columns.includes("k");
}

export function isOnlyHeadings(words: string[]): boolean {
  return words.length > 1 && isHeader(words) && words.every((word) => columnFor(word) !== "ignored");
}

/** A comma separates values unless the rows are better explained by decimal commas between spaces. */
function separatorOf(data: Line[]): string {
  const first = (data[0] as Line).text.trim();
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

/** The lowest line above the data that names n or k. A row of units below it joins its headings. */
function findHeader(above: Line[], separator: string): Row | undefined {
  const rows = above.map(({ line, text }) => {
    const mark = [separator, "\t", ";", ","].find((mark) => mark !== " " && text.trim().includes(mark));
    const isMarked = mark !== undefined && (mark === separator || splitCells(text, mark).length > 2);
    return { line, cells: isMarked ? splitCells(text, mark) : splitHeadings(text) };
  });
  const index = rows.findLastIndex(({ cells }, i) => {
    const { isComment } = above[i] as Line;
    const isProse = (isComment || separator === " ") && cells.filter((c) => c && columnFor(c) === "ignored").length > 1;
    return cells.length > 1 && isHeader(cells) && !isProse;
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

export const toSheets = (lines: Line[]): Sheet[] => splitBlocks(lines).map(toSheet);
