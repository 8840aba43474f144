/** Files in VTK's legacy text format, which ParaView and VisIt read. */

import type { FieldPlane } from "../solvers/scatter/spectrum.js";
import type { Flash, StormGrid } from "../solvers/thunderstorm/result.js";
import type { Snapshots } from "../solvers/transient/result.js";
import { rounded } from "../wording.js";

const DIGITS = 7;

const file = (title: string, dataset: string, body: string[]): string =>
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

function rectilinearGrid(title: string, axes: [number[], number[], number[]], data: PointData[]): string {
  const [, y, z] = axes;
  const kept = axes.map(ascending) as typeof axes;
  // VTK counts x fastest.
  const order = kept[2].flatMap((k) => kept[1].flatMap((j) => kept[0].map((i) => (i * y.length + j) * z.length + k)));
  const section = ({ name, values, stride, parts }: PointData): string[] => [
    parts.length === 1 ? `SCALARS ${name} double 1\nLOOKUP_TABLE default` : `VECTORS ${name} double`,
    order.map((at) => parts.map((part) => rounded(values[stride * at + part] as number, DIGITS)).join(" ")).join("\n"),
  ];
  return file(title, "RECTILINEAR_GRID", [
    `DIMENSIONS ${kept.map(({ length }) => length).join(" ")}`,
    ...kept.flatMap((indices, axis) => [
      `${"XYZ".charAt(axis)}_COORDINATES ${indices.length} double`,
      indices.map((i) => axes[axis]?.[i]).join(" "),
    ]),
    `POINT_DATA ${order.length}`,
    ...data.flatMap(section),
  ]);
}

/** The potential and the field on a rectilinear grid. */
export function vtkGrid({ time, x, y, z, potential, field }: StormGrid): string {
  return rectilinearGrid(
    `Potential in V and field in V/m at ${time} s; lengths in m`,
    [x, y, z],
    [
      { name: "potential", values: potential, stride: 1, parts: [0] },
      { name: "field", values: field, stride: 3, parts: [0, 1, 2] },
    ],
  );
}

/** The field called `name` on a plane, at the plane's wavelength of that index. */
export function vtkPlane(plane: FieldPlane, index: number, name: string): string {
  const [values, magnitude] = [plane.field[index], plane.magnitude[index]] as [Float64Array, Float64Array];
  const stride = values.length / magnitude.length;
  const real = stride === 2 ? [0] : [0, 2, 4];
  return rectilinearGrid(
    `Total field at ${plane.wavelengths[index]} nm; lengths in nm`,
    plane.axes.toSpliced("xyz".indexOf(plane.normal), 0, [plane.offset]) as [number[], number[], number[]],
    [
      { name: `${name}_magnitude`, values: magnitude, stride: 1, parts: [0] },
      { name: `${name}_real`, values, stride, parts: real },
      { name: `${name}_imag`, values, stride, parts: real.map((part) => part + 1) },
    ],
  );
}

/** The snapshot of that index. `units` names those of time and length. */
export function vtkSnapshot({ normal, offset, axes, times, field }: Snapshots, index: number, units: string): string {
  return rectilinearGrid(
    `Total field at t = ${times[index]}; ${units}`,
    axes.toSpliced("xyz".indexOf(normal), 0, [offset]) as [number[], number[], number[]],
    [{ name: "E", values: field[index] as Float64Array, stride: 3, parts: [0, 1, 2] }],
  );
}

/** A .series file, through which ParaView opens files as the steps of one animation. */
export function vtkSeries(files: readonly { name: string; time: number }[]): string {
  return `${JSON.stringify({ "file-series-version": "1.0", files }, null, 2)}\n`;
}

/** One line for each arc, with the time of its flash. */
export function vtkChannels(flashes: readonly Flash[]): string {
  const arcs = flashes.flatMap(({ channel }) => channel);
  return file("Lightning channels; lengths in m and times in s", "POLYDATA", [
    `POINTS ${2 * arcs.length} double`,
    ...arcs.map((ends) => ends.flat().join(" ")),
    `LINES ${arcs.length} ${3 * arcs.length}`,
    ...arcs.map((_, i) => `2 ${2 * i} ${2 * i + 1}`),
    `CELL_DATA ${arcs.length}`,
    "SCALARS time double 1\nLOOKUP_TABLE default",
    ...flashes.flatMap(({ time, channel }) => channel.map(() => String(time))),
  ]);
}
