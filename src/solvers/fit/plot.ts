import { z } from "zod";
import { check } from "../../check.js";
import { drawChart, type Trace } from "../../output/chart.js";
import { stack } from "../../output/history-plot.js";
import { withUnit } from "../../output/labels.js";
import { type CommonOptions, commonOptions, pageOf, valuesSchema } from "../../output/plot-options.js";
import { chartSheet, type Point } from "../../output/svg.js";
import { byAngle } from "./data.js";
import type { Fit } from "./result.js";
import { curvesOf, unitOf } from "./tables.js";

const HEIGHTS = { curve: 320, residual: 190 };
const SYMBOLS: Record<string, string> = { psi: "ψ (°)", delta: "Δ (°)" };

const resultSchema = z.object({
  wavelengths: valuesSchema,
  curves: z.record(z.string(), z.object({ data: valuesSchema, fit: valuesSchema, residual: valuesSchema })),
});

/** Draws each measured quantity with its fit, and the residual below it. Data at one wavelength go against the angle. */
export function plotFit(
  result: Pick<Fit, "wavelengths" | "theta" | "curves">,
  options: CommonOptions = {},
): SVGSVGElement {
  check(resultSchema, result, ["result"]);
  const [{ title, ...page }, { wavelengths, theta }] = [pageOf(commonOptions, options), result];
  const angles = byAngle(result);
  const isScan = theta !== undefined && angles.length > new Set(wavelengths).size;
  const [across, groups] = isScan ? [theta, byAngle({ wavelengths, theta: wavelengths })] : [wavelengths, angles];
  const x = { label: isScan ? "Angle of incidence (°)" : "Vacuum wavelength (nm)" };
  const points = (values: number[]): Point[] => values.map((value, i) => [across[i], value] as Point);
  /** A line ends with its angle, and where Δ goes round. */
  const broken = (values: number[], jump: number): Point[] =>
    groups.flatMap((rows) =>
      rows.flatMap((i, k): Point[] => {
        const point = [across[i], values[i]] as Point;
        const isNew = k === 0 || Math.abs(point[1] - (values[rows[k - 1] as number] as number)) > jump;
        return isNew ? [[point[0], Number.NaN], point] : [point];
      }),
    );
  const panels = curvesOf(result).flatMap(([quantity, { data, fit, residual }]) => {
    const sheet = (part: keyof typeof HEIGHTS) => ({
      ...chartSheet({ ...page, title: "" }),
      height: HEIGHTS[part],
    });
    const label = SYMBOLS[quantity] ?? quantity.replace(/^./, (first) => first.toUpperCase());
    const traces: Trace[] = [
      { name: "fit", look: "line", points: broken(fit, quantity === "delta" ? 180 : Infinity) },
      { name: "data", look: "dots", points: points(data) },
    ];
    const below: Trace[] = [
      {
        name: "fit",
        look: "line",
        points: broken(
          fit.map(() => 0),
          1,
        ),
      },
      { name: "data minus fit", look: "dots", points: points(residual) },
    ];
    return [
      drawChart(sheet("curve"), x, { label }, traces),
      drawChart(sheet("residual"), x, { label: withUnit("Residual", unitOf(quantity) && "°"), tickSpacing: 25 }, below),
    ];
  });
  return stack({ ...page, title }, panels);
}
