/** Tables of `polarizability`. */

import { AXES } from "../../geometry/vector.js";
import { greatest } from "../../numerics/lists.js";
import { formatError, type TableColumn, thinnedSpectrum, wavelengthColumn } from "../../output/table.js";
import { rounded } from "../../wording.js";
import type { Polarizability } from "./polarizability.js";

export const entryOf = ({ tensor }: Polarizability, row: number, column: number, part: number): number[] =>
  tensor.map((matrix) => matrix[row]?.[column]?.[part] as number);

/** Every entry of the tensor, or only its diagonal. */
export function tensorColumns(result: Polarizability, isDiagonal = false): TableColumn[] {
  const pairs = [...AXES.keys()].flatMap((i) => (isDiagonal ? [i] : [...AXES.keys()]).map((j) => [i, j] as const));
  const entries = pairs.flatMap(([row, column]) =>
    ["Re", "Im"].map((name, part) => ({
      name: `${name} ${AXES[row]}${AXES[column]}`,
      unit: "nm³",
      values: entryOf(result, row, column, part),
      format: (value: number) => rounded(value, 5),
    })),
  );
  return [
    wavelengthColumn(result.wavelengths),
    ...entries,
    { name: "error estimate", values: result.errorEstimate, format: formatError },
  ];
}

export function tensorSummary(result: Polarizability): string {
  const table = thinnedSpectrum(tensorColumns(result, true), []);
  return [...table, `Largest error estimate: ${formatError(greatest(result.errorEstimate))}`].join("\n");
}
