/** Spectra as spectrometers and ellipsometers save them. */

import { z } from "zod";
import { check } from "../check.js";
import { OseenError } from "../errors.js";
import { badLine, isMissing, linesText, numberIn, type Row, requireNumber } from "../materials/formats/rows.js";
import { agreedUnit, unitInHeading, unitsInTitles } from "../materials/formats/stated-unit.js";
import { refuseThousands } from "../materials/formats/table.js";
import { type SpectralUnit, spectralUnits, toNanometres } from "../materials/units.js";
import { greatest } from "../numerics/lists.js";
import { decodeText, type FileContent } from "../text/decode.js";
import { listed, show } from "../wording.js";
import { angleInTitle, type Heading, headingOf, isDerivedAngle } from "./headings.js";
import { errorsSchema, type MeasuredSpectrum, measuredSchema, QUANTITIES, type Quantity } from "./schema.js";
import { type Table, tableIn } from "./table.js";

const LONGEST_TEXT = 1e7;
/** A column without a unit that stays within these is in nm. */
const OPTICAL = [150, 3500] as const;
const FRACTIONS: string[] = ["transmittance", "reflectance", "absorptance"];

export const spectrumOptionsSchema = z.strictObject({
  unit: z.enum(spectralUnits).optional().describe("Of the wavelength column, if the file does not name it"),
  quantity: z.enum(QUANTITIES).optional().describe("What the values are, in place of what their heading says"),
  column: z.int().min(2).optional().describe("That of the values, counted from 1, if the file has several spectra"),
  errors: errorsSchema,
});

/** The options of `readSpectrum`. */
export type SpectrumOptions = z.input<typeof spectrumOptionsSchema>;

/** A column of values, with those of its wavelengths, its angles and its errors. */
interface Series extends Heading {
  holds: Quantity;
  column: number;
  axis: number;
  angles: number;
  errors: number;
}

const isQuantity = (holds: string): holds is Quantity => QUANTITIES.includes(holds as Quantity);

function seriesIn({ headings: texts, line }: Table, { quantity, column }: SpectrumOptions): Series[] {
  const headings = texts.map(headingOf);
  if (!headings.some(({ holds }) => holds === "wavelength") && headings[0]?.holds === "other")
    headings[0].holds = "wavelength";
  const having = (test: (heading: Heading) => boolean): number[] =>
    [...texts.keys()].filter((i) => test(headings[i] as Heading));
  const [axes, angles] = ["wavelength", "theta"].map((role) => having(({ holds }) => holds === role)) as [
    number[],
    number[],
  ];
  if (axes.length === 0)
    throw badLine(line, 'names no column of wavelengths. Add one, with a heading such as "wavelength (nm)".');
  const values = having(({ holds, isError }) => holds !== "wavelength" && holds !== "theta" && !isError);
  if (column !== undefined && !values.includes(column - 1))
    throw badLine(
      line,
      `has values in the columns ${listed(
        values.map((i) => String(i + 1)),
        "and",
      )}, but column is ${column}.`,
    );
  const named = having(({ holds, isError }) => !isError && (quantity ? holds === quantity : isQuantity(holds)));
  const chosen = column !== undefined ? [column - 1] : named.length > 0 ? named : values;
  const derived = chosen.map((i) => texts[i] as string).find(isDerivedAngle);
  if (derived) throw badLine(line, `has the heading ${show(derived)}. Export ψ and Δ themselves, in degrees.`);
  const all = chosen.map((i): Series => {
    const [heading, holds] = [headings[i] as Heading, quantity ?? (headings[i] as Heading).holds];
    if (!isQuantity(holds)) {
      const remedy = 'Give the option quantity, such as "absorbance", or headings such as "psi" and "delta".';
      throw badLine(line, `does not say what column ${i + 1} holds. ${remedy}`);
    }
    const isOwn = (other: Heading, j: number): boolean =>
      other.isError && (other.holds === "other" ? j === i + 1 : other.holds === heading.holds && j > i);
    const axis = axes.findLast((j) => j < i) ?? (axes[0] as number);
    return { ...heading, holds, column: i, axis, angles: angles[0] ?? -1, errors: headings.findIndex(isOwn) };
  });
  const twin = all.find((one, i) =>
    all.slice(0, i).some(({ holds, theta }) => holds === one.holds && theta === one.theta),
  );
  if (twin)
    throw badLine(
      line,
      `has several columns of ${twin.holds}. Choose one with the option column, such as ${twin.column + 1}.`,
    );
  if (all.length === 0) throw badLine(line, "has no column of measured values. Export the spectrum with one.");
  return all;
}

function unitOf(
  { headings, line, titles, rows }: Table,
  axis: number,
  given: SpectralUnit | undefined,
  notes: string[],
): SpectralUnit {
  const inHeading = unitInHeading(headings[axis] as string, line, given);
  const [stated, ...others] = unitsInTitles(titles);
  if (inHeading) return inHeading;
  if (stated && others.every(({ unit }) => unit === stated.unit)) return agreedUnit(stated, given);
  if (given) return given;
  const isOptical = (value: number): boolean => !(value < OPTICAL[0] || value > OPTICAL[1]);
  if (!rows.every(({ cells }) => isOptical(numberIn(cells[axis] ?? ""))))
    throw badLine(
      line,
      'starts a table whose wavelengths have no unit. Name it in the heading, or give the option unit, such as "nm".',
    );
  notes.push('The file gives no unit for its wavelengths, so they are taken as nm. Give unit: "nm" to confirm that.');
  return "nm";
}

/** 0.01 for percentages. */
function factorOf({ holds, column, isPercent }: Series, { rows, hasPercentSigns }: Table, notes: string[]): number {
  if (!FRACTIONS.includes(holds)) return 1;
  if (isPercent || hasPercentSigns) return 0.01;
  if (greatest(rows.map(({ cells }) => numberIn(cells[column] ?? "") || 0)) <= 2) return 1;
  notes.push(`The ${holds} exceeds 2, so it is taken as a percentage. Put % in its heading to confirm that.`);
  return 0.01;
}

/** One row of the result. */
interface Reading {
  wavelength: number;
  theta: number | undefined;
  values: number[];
  errors: number[];
}

/**
 * Reads the text that a spectrometer or an ellipsometer exports, for {@link fit}: columns of wavelength and of absorbance,
 * transmittance or reflectance, or of ψ and Δ at one or several angles. Settings above the table and a log below it are skipped.
 *
 * @example
 * const data = readSpectrum("Wavelength (nm),Abs\n500,0.21\n600,0.47");
 *
 * @throws {OseenError} `BAD_FILE`, with the line at fault; `TOO_LARGE` beyond 10 MB.
 */
export function readSpectrum(content: FileContent, options: SpectrumOptions = {}): MeasuredSpectrum {
  const [given, text] = [check(spectrumOptionsSchema, options, ["options"]), decodeText(content)];
  if (text.length > LONGEST_TEXT)
    throw new OseenError("TOO_LARGE", `The file has more than ${LONGEST_TEXT / 1e6} MB. Export one spectrum alone.`);
  const [table, notes] = [tableIn(text), [] as string[]];
  const all = seriesIn(table, given);
  const { axis } = all[0] as Series;
  const [unit, quantities] = [unitOf(table, axis, given.unit, notes), [...new Set(all.map(({ holds }) => holds))]];
  refuseThousands(table.rows, axis);
  const [titled, readings, skipped] = [
    table.titles.map(({ text }) => angleInTitle(text)).find(Boolean),
    [] as Reading[],
    new Set<Row>(),
  ];
  for (const angle of new Set(all.map(({ theta }) => theta))) {
    const group = quantities.map(
      (quantity) => all.find(({ holds, theta }) => holds === quantity && theta === angle) as Series,
    );
    if (!group.every(Boolean))
      throw badLine(
        table.line,
        `does not have ${listed(quantities, "and")} at every angle. Choose one with the option quantity.`,
      );
    const [factors, first] = [group.map((series) => factorOf(series, table, notes)), group[0] as Series];
    for (const row of table.rows) {
      const at = (column: number, role: string): number => requireNumber(row.cells[column] ?? "", row.line, role);
      if (group.some(({ column }) => isMissing(row.cells[column]))) {
        skipped.add(row);
        continue;
      }
      const wavelength = toNanometres(at(first.axis, "the wavelength"), unit);
      if (!(wavelength > 0 && wavelength < Infinity))
        throw badLine(
          row.line,
          `has the wavelength ${row.cells[first.axis]}, but it must be positive. Remove that row.`,
        );
      const scaled = (key: "column" | "errors") => (series: Series, i: number) =>
        series[key] < 0 ? 0 : at(series[key], `the ${series.holds}`) * (factors[i] as number);
      const theta = angle ?? (first.angles < 0 ? titled : at(first.angles, "the angle"));
      readings.push({ wavelength, theta, values: group.map(scaled("column")), errors: group.map(scaled("errors")) });
    }
  }
  if (readings.length === 0)
    throw badLine(table.line, "starts a table in which every row lacks a value. Check the export.");
  if (skipped.size > 0) notes.push(`A value is missing in ${linesText([...skipped])}. Such rows are left out.`);
  const lists = (key: "values" | "errors"): [Quantity, number[]][] =>
    quantities.map((quantity, i) => [quantity, readings.map((reading) => reading[key][i] as number)]);
  // Programs write 0 for an error that they do not know.
  const stated = lists("errors").filter(([, errors]) => errors.every((error) => error > 0));
  const errors = { ...Object.fromEntries(stated), ...given.errors };
  const spectrum = {
    wavelengths: readings.map(({ wavelength }) => wavelength),
    ...(readings.every(({ theta }) => theta !== undefined) && { theta: readings.map(({ theta }) => theta) }),
    ...Object.fromEntries(lists("values")),
    ...(Object.keys(errors).length > 0 && { errors }),
    ...(notes.length > 0 && { notes: [...new Set(notes)] }),
  };
  return check(measuredSchema, spectrum, "The spectrum");
}
