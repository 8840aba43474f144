/** Files in VTK's legacy text format, which ParaView and VisIt read. */

import { rounded } from "../wording.js";

const DIGITS = 7;

export const vtkFile = (title: string, dataset: string, body: string[]): string =>
  `# vtk DataFile Version 3.0\n${title}\nASCII\nDATASET ${dataset}\n${body.join("\n")}\n`;

/** Values at the points of a grid, z fastest. `parts` picks one number or three out of the `stride` of each point. */
interface PointData {
  name: string;
  values: Float64Array;
  stride: number;
  parts: number[];
}

/** The indices of an axis in the order of its coordinates, each coordinate once. VTK needs them to rise strictly. */
function ascending(coordinates: number[]): number[] {
  const places = new Map(coordinates.map((coordinate, i) => [coordinate, i]));
  return [...places].sort(([a], [b]) => a - b).map(([, i]) => i);
}

export function rectilinearGrid(title: string, axes: [number[], number[], number[]], data: PointData[]): string {
  const [, y, z] = axes;
  const kept = axes.map(ascending) as typeof axes;
  // VTK counts x fastest.
  const order = kept[2].flatMap((k) => kept[1].flatMap((j) => kept[0].map((i) => (i * y.length + j) * z.length + k)));
  const section = ({ name, values, stride, parts }: PointData): string[] => [
    parts.length === 1 ? `SCALARS ${name} double 1\nLOOKUP_TABLE default` : `VECTORS ${name} double`,
    order.map((at) => parts.map((part) => rounded(values[stride * at + part] as number, DIGITS)).join(" ")).join("\n"),
  ];
  return vtkFile(title, "RECTILINEAR_GRID", [
    `DIMENSIONS ${kept.map(({ length }) => length).join(" ")}`,
    ...kept.flatMap((indices, axis) => [
      `${"XYZ".charAt(axis)}_COORDINATES ${indices.length} double`,
      indices.map((i) => axes[axis]?.[i]).join(" "),
    ]),
    `POINT_DATA ${order.length}`,
    ...data.flatMap(section),
  ]);
}

/** A .series file, through which ParaView opens files as the steps of one animation. */
export function vtkSeries(files: readonly { name: string; time: number }[]): string {
  return `${JSON.stringify({ "file-series-version": "1.0", files }, null, 2)}\n`;
}
