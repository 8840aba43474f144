/** The choice of wavelengths. A patterned solve costs much for each call and little for each wavelength. */
import { greatest } from "../../numerics/lists.js";
import { isFlat } from "../diffract/request.js";
import { fringesBetween, type Stack, tableRows, woodAnomalies } from "./features.js";
import { withSunRows } from "./sunlight.js";

type Band = [number, number];

/** In nm, between the first samples of a patterned cell at a tolerance of 1e-3. A cubic's error goes as its 4th power. */
const SPACING = 5;
const SAMPLES_PER_FRINGE = 8;
const FEWEST_INTERVALS = 8;
const MOST_PIECES = 8;

/** The wavelengths that cut each interval into its count of equal pieces. */
function cuts(wavelengths: readonly number[], counts: readonly number[]): number[] {
  return counts.flatMap((count, i) => {
    const [a, b] = wavelengths.slice(i, i + 2) as Band;
    return Array.from({ length: count - 1 }, (_, piece) => a + ((b - a) * (piece + 1)) / count);
  });
}

const ascending = (wavelengths: number[]): number[] => wavelengths.sort((a, b) => a - b);
const added = (counts: readonly number[]): number => counts.reduce((sum, count) => sum + count - 1, 0);

/** The ends, the Wood anomalies with a close sample on each side, and the rows of sparse tables, in that priority. */
function knotsOf(stack: Stack, [from, to]: Band, spacing: number): number[] {
  const knots = [from, to];
  const offer = (wavelengths: number[], clearance: number): void => {
    for (const wavelength of wavelengths) {
      const isClear = knots.every((knot) => Math.abs(knot - wavelength) > clearance);
      if (isClear && wavelength > from && wavelength < to) knots.push(wavelength);
    }
  };
  const anomalies = woodAnomalies(stack, [from, to]);
  offer(anomalies, spacing / 20);
  for (const side of [-1, 1])
    offer(
      anomalies.map((anomaly) => anomaly + (side * spacing) / 4),
      spacing / 8,
    );
  for (const rows of tableRows(stack)) {
    const inside = rows.filter((row) => row > from && row < to);
    if (inside.length * spacing < to - from) offer(inside, spacing / 2);
  }
  return ascending(knots);
}

/** The first wavelengths of a band, about `most` at the most. A flat stack is cheap, and gets every row of the spectrum. */
export function firstGrid(stack: Stack, band: Band, most: number): number[] {
  const spacing = Math.min(SPACING * (stack.tolerance / 1e-3) ** 0.25, (band[1] - band[0]) / FEWEST_INTERVALS);
  const knots = !isFlat(stack) ? knotsOf(stack, band, spacing) : (withSunRows(band)[0] as number[]);
  const widest = Math.max(
    !isFlat(stack) ? spacing : Math.min(5, (band[1] - band[0]) / FEWEST_INTERVALS),
    (band[1] - band[0]) / most,
  );
  const even = knots.slice(1).map((end, i) => Math.ceil((end - (knots[i] as number)) / widest - 1e-9));
  const grid = ascending([...knots, ...cuts(knots, even)]);
  const counts = fringesBetween(stack, grid).map((fringes) => Math.max(1, Math.ceil(SAMPLES_PER_FRINGE * fringes)));
  const share = Math.min(1, Math.max(0, most - grid.length) / Math.max(1, added(counts)));
  return ascending([
    ...grid,
    ...cuts(
      grid,
      counts.map((count) => 1 + Math.floor(share * (count - 1))),
    ),
  ]);
}

/**
 * At most `most` new wavelengths that should bring the sum of the intervals' `errors` well below `allowed` at once.
 * An error is taken to fall only as the square of the spacing, as it does at a corner.
 */
export function refinement(wavelengths: number[], errors: number[], allowed: number, most: number): number[] {
  const expected = (counts: number[]): number =>
    errors.reduce((sum, error, i) => sum + error / (counts[i] as number) ** 2, 0);
  let counts = errors.map(() => 1);
  const largest = greatest(errors);
  for (let level = largest / 2; expected(counts) > allowed / 2 && level > 1e-9 * largest; level /= 2) {
    const finer = errors.map((error) => Math.max(1, Math.min(MOST_PIECES, Math.ceil(Math.cbrt(error / level)))));
    if (added(finer) > most) break;
    counts = finer;
  }
  return cuts(wavelengths, counts);
}
