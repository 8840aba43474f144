import { opticalResponse } from "../materials/response.js";
import { rounded } from "../wording.js";
import type { Particle } from "./particle.js";

type Complex = [number, number];

/**
 * The ratios of eps inside to eps outside at which the field at a sharp edge has no finite energy without loss.
 * A right-angled wedge has them from -3 to -1/3, and the corners of a box extend that to about -5.5.
 * `is_critical_contrast` in crates/fem has the range of a box too, and stops raising the order there.
 */
const CRITICAL = { box: [-5.6, -1 / 3], cylinder: [-3, -1 / 3] } as const;

/**
 * A warning if the core of a checked particle has sharp edges at which eps or mu changes sign by a critical ratio.
 * `path` names the particle, and `medium` is the real index at each wavelength.
 */
export function sharpEdgeWarning(
  particle: Particle,
  path: string,
  { wavelengths, medium }: { wavelengths: number[]; medium: number[] },
): string | undefined {
  if ((particle.shape !== "box" && particle.shape !== "cylinder") || particle.rounding) return undefined;
  const coating = particle.coatings?.[0]?.material;
  const inside = opticalResponse(particle.material, wavelengths, `${path}.material`);
  const outside =
    coating === undefined ? undefined : opticalResponse(coating, wavelengths, `${path}.coatings[0].material`);
  if (inside === "pec" || outside === "pec") return undefined;

  const [lowest, highest] = CRITICAL[particle.shape];
  const isCritical = ([a, b]: Complex, [c, d]: Complex): boolean => {
    const ratio = (a * c + b * d) / (c * c + d * d);
    return ratio >= lowest && ratio <= highest;
  };
  const critical = wavelengths.filter(
    (_, i) =>
      isCritical(inside.eps[i] as Complex, outside?.eps[i] ?? [(medium[i] as number) ** 2, 0]) ||
      isCritical(inside.mu[i] as Complex, outside?.mu[i] ?? [1, 0]),
  );
  if (critical.length === 0) return undefined;
  const [from, to] = [Math.min, Math.max].map((pick) => rounded(critical.reduce((a, b) => pick(a, b))));
  return (
    `${path} has sharp edges, and ${from === to ? `at ${from}` : `from ${from} to ${to}`} nm its eps or mu is between ` +
    `${lowest} and -1/3 times that around it. There the result depends on the finest detail of the edges, and ` +
    "without loss it has no limit. Give the particle a rounding, such as a tenth of its shortest side."
  );
}
