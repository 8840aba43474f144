/** The figures of what is measured besides the cross sections. */

import { greatest } from "../../numerics/lists.js";
import { drawAgainstWavelength } from "../../output/chart.js";
import { drawMaps, type Panel } from "../../output/colour-map.js";
import { titleAt, withUnit } from "../../output/labels.js";
import type { Page, Sheet } from "../../output/svg.js";
import type { Series } from "../../output/table.js";
import { asTyped } from "../../wording.js";
import { multipolesOf, quantitiesOf, type ScatterResult } from "./quantities.js";
import type { ScanMaps } from "./result.js";

/** A chart has four styles of line. */
const MOST_LINES = 4;

/** What `plotMeasured` can draw, each named by the key of the result that holds it. */
export const MEASURED = [
  "absorbance",
  "dichroism",
  "multipoles",
  "force",
  "torque",
  "asymmetry",
  "backscattering",
  "surface",
] as const;
export type Measured = (typeof MEASURED)[number];

function chartOf(result: ScatterResult, quantity: Measured): { label: string; series: Series[] } {
  const { label, unit, radiated } = quantitiesOf(result);
  switch (quantity) {
    case "multipoles": {
      const all = multipolesOf(result);
      const largest = all.toSorted((a, b) => greatest(b.values) - greatest(a.values)).slice(0, MOST_LINES - 1);
      return { label: withUnit(label, unit), series: [radiated, ...all.filter((one) => largest.includes(one))] };
    }
    case "dichroism": {
      const kinds = ["extinction", "scattering", "absorption"] as const;
      const series = kinds.map((name) => ({ name, values: result.dichroism?.[name] ?? [] }));
      return { label: withUnit("Left minus right", unit), series };
    }
    case "force":
    case "torque": {
      const total = (axis: number): number[] =>
        (result[quantity] ?? []).map((row) => row.reduce((sum, vector) => sum + (vector[axis] as number), 0));
      const name = quantity === "force" ? "Force" : "Torque";
      const subject = (result.force?.[0]?.length ?? 0) > 1 ? `${name}, summed over the particles` : name;
      return {
        label: withUnit(subject, unit),
        series: [..."xyz"].map((name, axis) => ({ name, values: total(axis) })),
      };
    }
    case "surface": {
      const { peakSquare = [], meanSquare = [] } = result.surface ?? {};
      return {
        label: "|E|² on the surface",
        series: [
          { name: "peak", values: peakSquare },
          { name: "mean", values: meanSquare },
        ],
      };
    }
    default: {
      const labels = {
        absorbance: "Absorbance",
        asymmetry: "Asymmetry parameter",
        backscattering: withUnit(label, unit),
      };
      return { label: labels[quantity], series: [{ name: quantity, values: result[quantity] ?? [] }] };
    }
  }
}

export function drawMeasured(result: ScatterResult, quantity: Measured, sheet: Sheet): SVGSVGElement {
  const { label, series } = chartOf(result, quantity);
  return drawAgainstWavelength(sheet, result.wavelengths, { label }, series);
}

/** The loss and the emission over the positions of a scan, at the wavelength of that index. */
export function drawScan({ wavelengths }: ScatterResult, scan: ScanMaps, index: number, page: Page): SVGSVGElement {
  const { axes, isAloof } = scan;
  const panel = (name: "loss" | "emission", label: string): Panel => ({
    label: `${label} (1/eV)`,
    scale: "linear",
    at: (i, j) =>
      isAloof[i * axes[1].length + j] ? (scan[name][index]?.[i * axes[1].length + j] as number) : Number.NaN,
  });
  const title = titleAt(page.title, `${asTyped(wavelengths[index] as number)} nm`);
  const sheet = { ...page, title, axes, labels: ["x (nm)", "y (nm)"], isSmooth: true };
  return drawMaps(sheet, [panel("loss", "Loss"), panel("emission", "Emission")]);
}
