import { indexOfLargest } from "../../numerics/lists.js";
import { largestError, thinnedSpectrum } from "../../output/table.js";
import { asTyped, rounded } from "../../wording.js";
import { quantitiesOf, unitsOf } from "../scatter/quantities.js";
import { formatCrossSection } from "../scatter/tables.js";
import type { Transient } from "./result.js";
import {
  amount,
  energyColumns,
  hasPowers,
  magnitudeOf,
  placeOf,
  powerColumns,
  pulseWavelengths,
  quantityColumn,
  timeColumns,
} from "./tables.js";

/** As many as fit beside a table. */
const MOST_PROBES = 3;

/** The cross sections or decay rates, else the spectra of the pulse, else the traces. */
function tableLines(run: Transient, magnitudes: number[][]): string[] {
  if (hasPowers(run)) {
    const { total, unit = "" } = quantitiesOf(run);
    const peak = indexOfLargest(total.values);
    const size = `${formatCrossSection(total.values[peak] as number)} ${unit}`.trimEnd();
    return [
      ...thinnedSpectrum([pulseWavelengths(run), ...powerColumns(run)], [peak]),
      `Peak ${total.name}: ${size} at ${`${asTyped(run.wavelengths[peak] as number)} ${unitsOf(run).length}`.trimEnd()}`,
    ];
  }
  if (run.spectra) {
    return thinnedSpectrum(
      [pulseWavelengths(run), ...energyColumns(run.spectra)],
      [indexOfLargest(run.spectra.radiated)],
    );
  }
  const fields = magnitudes.map((values, probe) => quantityColumn(`|E| at probes[${probe}]`, values));
  return thinnedSpectrum([...timeColumns(run), ...fields], [indexOfLargest(Array.from(run.energy))], "times");
}

/** The table and the key figures of a pulse, for a terminal. */
export function pulseSummary(run: Transient): string {
  const { length, time } = unitsOf(run);
  const { iterations, timeStep, cellSize } = run.stats;
  const magnitudes = run.field.slice(0, MOST_PROBES).map(magnitudeOf);
  const peaks = magnitudes.map((values, probe) => {
    const peak = indexOfLargest(values);
    const moment = amount(run.times[peak] as number, time);
    return `Peak |E| at ${placeOf(run, probe)}: ${rounded(values[peak] as number, 4)} at t = ${moment}`;
  });
  const fits = run.fits.map(({ path, quantity, band, error, lossError }) => {
    const span = `${rounded(band[0], 4)} to ${amount(band[1], length)}`;
    const loss = lossError > 0 ? `, and its loss within ${rounded(100 * lossError, 2)} %` : "";
    return `Fit of ${quantity} for ${path} from ${span}: within ${rounded(100 * error, 2)} %${loss}`;
  });
  const { wavelengths, errorEstimate, converged = true } = run;
  const largest = run.energy.reduce((most, energy) => Math.max(most, energy), 0);
  const left = largest > 0 ? `${((run.energy.at(-1) as number) / largest).toExponential(1)} of its peak` : "none yet";
  return [
    ...tableLines(run, magnitudes),
    ...(errorEstimate ? [largestError({ wavelengths, errorEstimate, converged })] : []),
    ...peaks,
    ...fits,
    `Steps: ${iterations} of ${amount(timeStep, time)}, on cells of ${amount(cellSize, length)} (${run.scheme} scheme)`,
    `Energy in the particles at the end: ${left}`,
  ].join("\n");
}
