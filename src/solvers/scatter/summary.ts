import { gradientSummary } from "../../gradient/show.js";
import { printable } from "../../output/labels.js";
import { alignCells, atWavelength, largestError, thinnedSpectrum } from "../../output/table.js";
import { rounded } from "../../wording.js";
import { shownSlopes } from "./gradient.js";
import { peakOf, quantitiesOf, type ScatterResult } from "./quantities.js";
import { formatCrossSection, magnitudeColumns, measuredTables, spectrumColumns } from "./tables.js";

const MOST_ABSORBERS = 8;
const MOST_FIGURES = 16;

/** What each region absorbs at one wavelength, the largest first. A particle's total would count its regions twice. */
function shares(result: ScatterResult, index: number): string[] {
  const { absorbed, unit } = quantitiesOf(result);
  const whole = absorbed.values[index] as number;
  const regions = Object.entries(result.absorptionByRegion ?? {});
  const all = regions.map(([name, values]) => ({ name, value: values[index] as number }));
  if (all.length <= 1 || whole === 0) return [];
  const rows = all
    .toSorted((a, b) => b.value - a.value)
    .slice(0, MOST_ABSORBERS)
    .map(({ name, value }) => [
      `  ${printable(name, 40)}`,
      [formatCrossSection(value), unit].join(" "),
      `${((100 * value) / whole).toFixed(1)} %`,
    ]);
  const part = rows.length < all.length ? `, the largest ${rows.length} of ${all.length} shares` : "";
  return [`The ${absorbed.name} ${atWavelength(result, index)}${part}:`, alignCells(rows, "left")];
}

/** What was measured besides the spectrum, at one wavelength. */
function figuresAt(result: ScatterResult, index: number): string[] {
  const all = Object.values(measuredTables(result)).flat();
  const rows = all
    .slice(0, MOST_FIGURES)
    .map(({ name, unit, values, format }) => [`  ${name}`, [format(values[index] as number), unit].join(" ")]);
  const part = rows.length < all.length ? `, the first ${rows.length} of ${all.length} figures` : "";
  return rows.length > 0 ? [`Also ${atWavelength(result, index)}${part}:`, alignCells(rows, "left")] : [];
}

/** The table and the key figures, for a terminal. */
export function spectrumSummary(result: ScatterResult): string {
  const { total, radiated, unit } = quantitiesOf(result);
  const peak = peakOf(result);
  const lines = thinnedSpectrum([...spectrumColumns(result), ...magnitudeColumns(result)], [peak]);
  const radiatedShare = (100 * (radiated.values[peak] as number)) / (total.values[peak] || 1);
  const [size, ratio] =
    "efficiency" in result
      ? [unit, `efficiency ${rounded(result.efficiency.extinction[peak] as number, 4)}`]
      : ["loss" in result ? "per eV" : "times the free one", `${rounded(radiatedShare, 3)} % radiated`];
  lines.push(
    `Peak ${total.name}: ${formatCrossSection(total.values[peak] as number)} ${size} ${atWavelength(result, peak)} (${ratio})`,
    ...shares(result, peak),
    ...figuresAt(result, peak),
    ...gradientSummary(shownSlopes(result), peak, atWavelength(result, peak)),
    largestError(result),
  );
  return lines.join("\n");
}
