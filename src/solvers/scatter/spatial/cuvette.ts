/** The absorbance of a dilute colloid, by Beer and Lambert's law: A = N σ L / ln 10. */

import type { Spectrum } from "../result.js";
import type { Experiment } from "./schema.js";

const AVOGADRO = 6.02214076e23;
const CM2_PER_NM2 = 1e-14;

export function withAbsorbance<Solved extends object>({ cuvette }: Experiment, result: Solved): Solved {
  if (!cuvette) return result;
  const { molarity = 0, particlesPerMl = (molarity * AVOGADRO) / 1000, pathCm } = cuvette;
  const of = (values: number[]): number[] =>
    values.map((value) => (particlesPerMl * value * CM2_PER_NM2 * pathCm) / Math.LN10);
  const { extinction, dichroism } = result as Spectrum;
  return {
    ...result,
    absorbance: of(extinction),
    ...(dichroism && { dichroism: { ...dichroism, absorbance: of(dichroism.extinction) } }),
  };
}
