/** The YAML files of the refractiveindex.info database. Their wavelengths are always in µm. */
import { isMap, isScalar, isSeq, type YAMLMap } from "yaml";
import { invalid, OseenError } from "../../errors.js";
import { parseYaml } from "../../text/yaml.js";
import { show } from "../../wording.js";
import type { Formula } from "../dataset.js";
import { incompleteTerm, MOST_COEFFICIENTS } from "../formulas.js";
import { type SpectralUnit, toNanometres } from "../units.js";
import { addCurve, addRows, type Curves } from "./curves.js";
import { badLine, type Column, type Row, requireNumber } from "./rows.js";
import { isSameUnit } from "./stated-unit.js";

/** The text under a key, and the line on which it starts. */
interface Field {
  text: string;
  line: number;
}

const TABLE_COLUMNS = new Map<string, Column[]>([
  ["tabulated nk", ["wavelength", "n", "k"]],
  ["tabulated n", ["wavelength", "n"]],
  ["tabulated k", ["wavelength", "k"]],
]);

export function isDatabaseFile(text: string): boolean {
  return /^[ \t]*(DATA[ \t]*:\s*(#.*\n\s*)*-|REFERENCES[ \t]*:[ \t]*[|>"'])/im.test(text);
}

export function readDatabaseFile(text: string, unit: SpectralUnit | undefined): Curves {
  if (unit !== undefined && !isSameUnit(unit, "um")) {
    throw invalid(`unit is "${unit}", but a refractiveindex.info YAML file is always in µm. Leave unit out.`);
  }
  const { document, lineAt } = parseYaml(text);
  const fieldOf = (map: unknown, key: string): Field | undefined => {
    const node = entry(map, key);
    if (!isScalar(node) || node.value === null) return undefined;
    const isBlock = node.type === "BLOCK_LITERAL" || node.type === "BLOCK_FOLDED";
    return { text: String(node.value), line: lineAt(node.range?.[0] ?? 0) + (isBlock ? 1 : 0) };
  };

  const blocks = entry(document.contents, "data");
  if (!isSeq(blocks)) {
    throw new OseenError("BAD_FILE", "The file has no DATA list. Use the full database record of one material.");
  }
  const curves: Curves = { reference: withoutMarkup(fieldOf(document.contents, "references")?.text ?? ""), notes: [] };
  for (const block of blocks.items) {
    const line = lineAt((isMap(block) ? block : blocks).range?.[0] ?? 0);
    const required = (key: string, formerKey = key): Field => {
      const field = fieldOf(block, key) ?? fieldOf(block, formerKey);
      if (field?.text.trim()) return field;
      throw badLine(line, `starts a DATA entry without "${key}". Add it, or download the file again.`);
    };
    const type = required("type").text.trim().toLowerCase().replace(/\s+/g, " ");
    const columns = TABLE_COLUMNS.get(type);
    const formula = /^formula ([1-9])$/.exec(type)?.[1];
    if (columns) {
      addRows(curves, rowsOf(required("data")), { columns, unit: "um", forgivesNoise: true });
    } else if (formula) {
      const curve = readFormula(Number(formula), required("coefficients"), required("wavelength_range", "range"));
      addCurve(curves, "n", curve, line);
    } else {
      throw badLine(line, `has the type ${show(type)}, but it must be tabulated n, k or nk, or formula 1 to 9.`);
    }
  }
  return curves;
}

function entry(map: unknown, key: string): unknown {
  const pairs: YAMLMap["items"] = isMap(map) ? map.items : [];
  return pairs.find((pair) => String(pair.key).toLowerCase() === key)?.value;
}

function rowsOf({ text, line }: Field): Row[] {
  const rows = text
    .split("\n")
    .map((row, i) => ({ line: line + i, cells: row.replace(/#.*/, "").match(/\S+/g) ?? [] }));
  return rows.filter(({ cells }) => cells.length > 0);
}

function numbersOf(field: Field, role: string): number[] {
  return rowsOf(field).flatMap(({ line, cells }) => cells.map((cell) => requireNumber(cell, line, role)));
}

function readFormula(formula: number, coefficientField: Field, rangeField: Field): Formula {
  const coefficients = numbersOf(coefficientField, "a coefficient");
  const most = MOST_COEFFICIENTS[formula] ?? Number.POSITIVE_INFINITY;
  if (coefficients.length > most) {
    const fault = `has ${coefficients.length} coefficients, but formula ${formula} takes at most ${most}.`;
    throw badLine(coefficientField.line, `${fault} Check the formula's number.`);
  }
  const term = incompleteTerm(formula, coefficients);
  if (term) {
    const fault = `has ${coefficients.length} coefficients, but the last term of formula ${formula} needs C${term[0]} to C${term[1]}.`;
    throw badLine(coefficientField.line, `${fault} Add the missing ones, even if they are 0.`);
  }
  const ends = numbersOf(rangeField, "the range").map((end) => toNanometres(end, "um"));
  if (ends.length !== 2 || !ends.every((end) => end > 0 && Number.isFinite(end))) {
    throw badLine(rangeField.line, `has the range ${show(rangeField.text)}. Give two wavelengths in µm: 0.4 1.6.`);
  }
  return { formula, coefficients, range: [Math.min(...ends), Math.max(...ends)] };
}

/** References are HTML. */
export function withoutMarkup(html: string): string {
  return html
    .replace(/<br\s*\/?>/gi, " ")
    .replace(/<[^<>]*>/g, "")
    .replace(/\s+/g, " ")
    .trim();
}
