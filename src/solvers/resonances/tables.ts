/** Tables of `resonances`. */

import {
  type CsvColumn,
  formatError,
  type TableColumn,
  thinnedSpectrum,
  wavelengthColumn,
} from "../../output/table.js";
import { rounded } from "../../wording.js";
import type { Resonance, Resonances } from "./result.js";

/** One row for each mode. A grating's volume is an area. */
function figureColumns({ modes }: Resonances, isGrating: boolean): TableColumn[] {
  const of = (key: keyof Resonance): number[] => modes.map((mode) => mode[key] as number);
  return [
    wavelengthColumn(of("wavelength")),
    { name: "Q", values: of("q"), format: (q) => (q < 1e5 ? rounded(q, 4) : q.toExponential(2)) },
    { name: "multiplicity", values: of("multiplicity"), format: String },
    { name: "volume", unit: isGrating ? "nm²" : "nm³", values: of("volume"), format: (it) => it.toExponential(2) },
    { name: "radiated", values: of("radiated"), format: (share) => share.toFixed(3) },
    { name: "error estimate", unit: "relative", values: of("errorEstimate"), format: formatError },
  ];
}

export const modeColumns = (result: Resonances, isGrating: boolean): CsvColumn[] => [
  ...figureColumns(result, isGrating),
  { name: "error estimate of Q", unit: "relative", values: result.modes.map((mode) => mode.qErrorEstimate) },
  { name: "symmetry", values: result.modes.map((mode) => mode.symmetry) },
];

/** One row for each of the degenerate modes at each probe. */
export function probeColumns({ modes }: Resonances): CsvColumn[] {
  const rows = modes.flatMap(({ wavelength, field = [] }) =>
    field.flatMap((probes, member) => probes.map((parts, probe) => [wavelength, member, probe, ...parts.flat()])),
  );
  const parts = ["x", "y", "z"].flatMap((axis) => [`Re E${axis}`, `Im E${axis}`]);
  return ["wavelength", "member", "probe", ...parts].map((name, i) => ({
    name,
    ...(i === 0 && { unit: "nm" }),
    values: rows.map((row) => row[i] as number),
  }));
}

export function modeSummary(result: Resonances, isGrating: boolean): string {
  const { modes, band, fits, omitted, converged } = result;
  const symmetry = { name: "symmetry", values: [...modes.keys()], format: (i: number) => modes[i]?.symmetry ?? "" };
  const columns = [...figureColumns(result, isGrating), ...(modes.some((mode) => mode.symmetry) ? [symmetry] : [])];
  const count = modes.length === 1 ? "1 resonance" : `${modes.length || "no"} resonances`;
  const whole = omitted.length === 0 && converged ? "" : " The list may not be complete: see the warnings.";
  return [
    ...(modes.length > 0 ? thinnedSpectrum(columns, [], "modes") : []),
    `Found ${count} from ${rounded(band[0])} to ${rounded(band[1])} nm.${whole}`,
    ...fits.map(({ path, error }) => `${path} is a fit, whose ε is up to ${rounded(100 * error, 2)} % off.`),
  ].join("\n");
}
