/** Makes the tables of a summary fit a narrow page, which would otherwise cut a number short at its edge. */

/** Two spaces part the columns. A line of units may have only its first. */
const isRow = (line: string): boolean => / {2}|^ ?\(\S+\)$/.test(line);
const startsWithNumber = (line: string): boolean => /^\s*-?\d/.test(line);

/** Each table, and each other line on its own. Words below a row of numbers begin the next table. */
function blocksOf(lines: string[]): string[][] {
  const blocks: string[][] = [];
  for (const [i, line] of lines.entries()) {
    const above = lines[i - 1] ?? "";
    const continues = isRow(line) && isRow(above) && (startsWithNumber(line) || !startsWithNumber(above));
    if (continues) blocks.at(-1)?.push(line);
    else blocks.push([line]);
  }
  return blocks;
}

/** Where each column ends: before two places that are blank in every row, or at the end of the longest row. */
function columnEnds(rows: string[]): number[] {
  const length = Math.max(...rows.map((row) => row.length));
  const isBlank = (at: number): boolean => rows.every((row) => (row[at] ?? " ") === " ");
  return Array.from({ length }, (_, i) => i + 1).filter((end) => !isBlank(end - 1) && isBlank(end) && isBlank(end + 1));
}

function foldTable(rows: string[], width: number): string {
  const [first = 0, ...ends] = columnEnds(rows);
  const parts: [start: number, end: number][] = [];
  for (const end of ends) {
    const last = parts.at(-1);
    if (last && first + end - last[0] <= width) last[1] = end;
    else parts.push([last?.[1] ?? first, end]);
  }
  if (parts.length <= 1) return rows.join("\n");
  const partOf = ([start, end]: [number, number]): string =>
    rows.map((row) => (row.slice(0, first) + row.slice(start, end)).trimEnd()).join("\n");
  return parts.map(partOf).join("\n\n");
}

/** A table of more than `width` characters becomes several, one below the other, each with its first column. */
export const foldTables = (text: string, width: number): string =>
  blocksOf(text.split("\n"))
    .map((rows) => (rows.every(isRow) ? foldTable(rows, width) : rows.join("\n")))
    .join("\n");
