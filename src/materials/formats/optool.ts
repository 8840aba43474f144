/**
 * The .lnk files of optool. After comments, which may also start with "*", one line has the number of rows and the
 * density. Each row has a wavelength in µm, n and k.
 */
import { curvesOf } from "./curves.js";
import type { FormatReader } from "./format.js";
import { badLine, INDEX_COLUMNS } from "./rows.js";
import { toRows } from "./sheets.js";
import { agreedUnit } from "./stated-unit.js";

/** A tab at its end would make it the first row of a plain table, with an empty k. */
const COUNT_AND_DENSITY = /^\s*(\d+)\s+\d*[.,]?\d*(?:[ed][+-]?\d+)? *(?:!.*)?$/i;

export const readOptool: FormatReader = ({ lines, unit: given }) => {
  const [head, ...data] = lines.filter(({ isComment, text }) => !isComment && !/^\s*\*/.test(text));
  const count = head && head.numbers >= 2 && COUNT_AND_DENSITY.exec(head.text)?.[1];
  if (!head || !count || toRows(data.slice(0, 1))[0]?.cells.length !== 3 || !data[0]?.numbers) return undefined;
  if (Number(count) !== data.length) {
    const fault = `has two numbers above rows of three. In an optool .lnk file it announces ${count} rows, but ${data.length} follow.`;
    throw badLine(head.line, `${fault} Check that the file is whole, or give this line its third value.`);
  }
  const evidence = "starts an optool .lnk table, which is in µm";
  return curvesOf(toRows(data), INDEX_COLUMNS, agreedUnit({ unit: "um", line: head.line, evidence }, given));
};
