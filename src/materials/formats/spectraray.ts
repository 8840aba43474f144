/**
 * The material files of Sentech's SpectraRay. Rows of three numbers stand between "Begin of array" and "End of array",
 * and a line such as "Units=eV,E1E2" or "Units=Wavelength,NK" says what they are. A wavelength is in nm.
 */
import { show } from "../../wording.js";
import { curvesOf } from "./curves.js";
import type { FormatReader } from "./format.js";
import { badLine, INDEX_COLUMNS, PERMITTIVITY_COLUMNS } from "./rows.js";
import { type Line, toRows } from "./sheets.js";
import { agreedUnit, unitNamed } from "./stated-unit.js";

export const readSpectraRay: FormatReader = ({ lines, unit: given }) => {
  const matching = (pattern: RegExp): Line[] => lines.filter(({ text }) => pattern.test(text));
  const [begin, second] = matching(/^\W*Begin of array/i);
  if (!begin) {
    const [object] = matching(/^\W*(Object End|End of layer)\W*$/i);
    if (!object) return undefined;
    throw badLine(object.line, "ends a SpectraRay model, which has no table. Export the layer as a file layer.");
  }
  if (second) throw badLine(second.line, "starts a second SpectraRay array. Keep one material in a file.");
  const end = matching(/^\W*End of array/i).find(({ line }) => line > begin.line);
  if (!end) throw badLine(begin.line, 'starts a SpectraRay array with no "End of array". Export the file again.');

  const units = matching(/^\W*Units\s*=/i).findLast(({ line }) => line < begin.line);
  if (!units) throw badLine(begin.line, 'has no line such as "Units=eV,E1E2" above it. Export the file again.');
  const [axis = "", ...parts] = units.text.replace(/.*=/, "").match(/[^\s,;"]+/g) ?? [];
  const unit = /^wavelength$/i.test(axis) ? "nm" : unitNamed(axis);
  const columns = { NK: INDEX_COLUMNS, E1E2: PERMITTIVITY_COLUMNS }[parts.join("").toUpperCase()];
  const evidence = `has ${show(units.text.trim())}`;
  if (!unit || !columns) {
    throw badLine(units.line, `${evidence}. Export NK or E1E2 against Wavelength or eV from SpectraRay.`);
  }
  const rows = toRows(lines.filter(({ line }) => line > begin.line && line < end.line));
  return curvesOf(
    rows,
    columns,
    agreedUnit({ unit, line: units.line, evidence: `${evidence}, which means ${unit}` }, given),
  );
};
