/**
 * The .mat files of J. A. Woollam's WVASE and CompleteEASE. A table is a line of free text, a line with the unit, a
 * line with NK or E1E2, and rows of three numbers. A model has its name on the second line, and then its parameters.
 */
import { show } from "../../wording.js";
import { curvesOf } from "./curves.js";
import type { FormatReader } from "./format.js";
import { columnFor } from "./headings.js";
import { badLine, INDEX_COLUMNS, PERMITTIVITY_COLUMNS } from "./rows.js";
import { type Line, toRows } from "./sheets.js";
import { agreedUnit, unitNamed } from "./stated-unit.js";

/** NK or E1E2 is on the third line, unless someone has added to the text above it. */
const LONGEST_HEAD = 8;

const MODEL =
  /^(cauchy\w*|sellmeier|gen-?osc\w*|lorentz|harmonic|drude|(tauc|cody)-?lorentz|ema\d?|psemi\w*|b-?spline|graded|coupled|(uni|bi)axial|user\w*)$/i;

const MODEL_REMEDY = "Save the layer's optical constants as a table, and read that.";

const contentOf = ({ words }: Line): string => words.join("").toUpperCase();

export const readWoollam: FormatReader = ({ lines, unit: given }) => {
  const marker = lines.slice(0, LONGEST_HEAD).findIndex((line, i) => {
    const isMarker = /^(NK|E1E2)$/.test(contentOf(line)) && !line.isComment;
    return isMarker && (line.words.length === 1 || unitOn(lines[i - 1])) && lines[i + 1]?.numbers;
  });
  if (marker < 0) return refuseModel(lines);
  const [above, kind] = [lines[marker - 1], lines[marker] as Line];
  const named = unitOn(above);
  const unit =
    above && named ? agreedUnit({ unit: named, line: above.line, evidence: `gives the unit ${named}` }, given) : given;
  if (!unit) {
    const fault = `has ${show(kind.text.trim())} as in a Woollam table, but the file does not give its unit on the line above.`;
    throw badLine(kind.line, `${fault} Write nm, Angstroms, microns, eV or 1/cm there, or give the option unit.`);
  }
  const data = lines.slice(marker + 1);
  const width = toRows(data).every(({ cells }) => cells.length === 2) ? 2 : 3;
  const columns = contentOf(kind) === "NK" ? INDEX_COLUMNS : PERMITTIVITY_COLUMNS;
  return curvesOf(toRows(data, width), columns.slice(0, width), unit);
};

const unitOn = (line: Line | undefined): ReturnType<typeof unitNamed> =>
  line?.words.length === 1 ? unitNamed(line.words[0] as string) : undefined;

function refuseModel(lines: Line[]): undefined {
  const block = lines.find(({ text }) => /^\s*start_[A-Z]/.test(text));
  if (block && lines.some(({ text }) => /^\s*end_[A-Z]/.test(text))) {
    throw badLine(block.line, `starts a model of Woollam's CompleteEASE, and no table. ${MODEL_REMEDY}`);
  }
  const name = lines.slice(0, 2).find((line) => MODEL.test(contentOf(line)));
  if (!name) return undefined;
  // A plain table may have the name of its model as a title.
  const below = lines.filter(({ line, isComment }) => line > name.line && !isComment);
  const hasHeader = lines.some(({ line, words }) => line > name.line && words.some((word) => columnFor(word) === "n"));
  const widths = toRows(below.filter(({ numbers }) => numbers > 0)).map(({ cells }) => cells.length);
  if (hasHeader || (widths.length > 1 && widths.every((width) => width === 2 || width === 3))) return undefined;
  throw badLine(name.line, `names the Woollam model ${show(name.text.trim())}, and no table. ${MODEL_REMEDY}`);
}
