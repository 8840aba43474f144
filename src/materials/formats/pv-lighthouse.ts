/**
 * The CSV export of PV Lighthouse's refractive index library. Its columns are "λ,n (nm)", n, "λ,k (nm)", k, the
 * absorption coefficient and, in the first row, the reference. n and k have their own wavelengths, and either may end first.
 */
import { addRows, type Curves } from "./curves.js";
import { withoutMarkup } from "./database.js";
import type { FormatReader } from "./format.js";
import { badLine, isMissing, type Row } from "./rows.js";
import { splitCells } from "./sheets.js";
import { UNIT_REMEDY, unitInHeading } from "./stated-unit.js";

/** "λ,n (nm)" or "λ,k (nm)". A spreadsheet may have garbled the λ, changed the comma or dropped the quotes. */
const AXIS_HEADING = /(?:λ|Î»|\?|\ufffd|lambda) ?[,;] ?([nk]) ?(\([^()]{1,12}\))/giu;

export const readPvLighthouse: FormatReader = ({ lines, unit: given }) => {
  const header = lines.find(({ text, numbers }) => numbers === 0 && text.search(AXIS_HEADING) >= 0);
  if (!header) return undefined;
  // Without its comma, such a heading is one cell whether it has quotes or not.
  const plainHeader = header.text.replace(AXIS_HEADING, "λ_$1 $2");
  const separator = [";", "\t", "|"].find((mark) => plainHeader.includes(mark)) ?? ",";
  const cellsOf = (text: string): string[] => splitCells(text.replace(/([,;]) +"/g, '$1"'), separator);
  const headings = cellsOf(plainHeader);
  const columnOf = (pattern: string): number => headings.findIndex((heading) => new RegExp(pattern, "i").test(heading));
  const data = lines.filter(({ line, isComment }) => line > header.line && !isComment);
  const rows = data.map(({ line, text }): Row => ({ line, cells: cellsOf(text) }));

  const reference = rows[0]?.cells[columnOf("^reference")];
  const curves: Curves = { reference: withoutMarkup(reference ?? ""), notes: [] };
  for (const part of ["n", "k"] as const) {
    const column = columnOf(`^${part}$`);
    if (column < 0) continue;
    const axis = columnOf(`^λ_${part}`) >= 0 ? columnOf(`^λ_${part}`) : columnOf("^λ_");
    const unit = unitInHeading(headings[axis]?.replace("_", ",") ?? "", header.line, given) ?? given;
    if (!unit) throw badLine(header.line, `has a column for ${part}, but does not give its unit. ${UNIT_REMEDY}`);
    const own = rows.map(({ line, cells }) => ({
      line,
      cells: [cells[axis], cells[column]].filter((cell) => cell !== undefined),
    }));
    const filled = own.filter(({ cells }) => !cells.every(isMissing));
    addRows(curves, filled, { columns: ["wavelength", part], unit, forgivesNoise: true });
  }
  return curves;
};
