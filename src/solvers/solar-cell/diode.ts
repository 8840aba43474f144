import { bisect } from "./bisect.js";
import type { Diode } from "./schema.js";
import { SUN_POWER } from "./sunlight.js";

/** k/q in V/K. */
const BOLTZMANN = 8.617333262e-5;
const CURVE_POINTS = 101;

/** What the diode equation gives for the cell's current. */
export interface DiodeFigures {
  /** The open-circuit voltage in V. */
  voc: number;
  /** The largest power over jsc · voc; 0 if there is no current. */
  fillFactor: number;
  /** The largest power over the 100 mW/cm² of the whole spectrum, as a fraction. */
  efficiency: number;
  /** In V, mA/cm² and mW/cm². */
  maximumPower: { voltage: number; current: number; power: number };
  /** In V and mA/cm², from short circuit to open circuit. */
  curve: { voltage: number[]; current: number[] };
}

/**
 * J = jsc − J₀ (exp(u / (n kT/q)) − 1) − u / R_sh, where the junction has the voltage u = V + J R_s.
 * J and V are explicit in u, and monotonic, so every figure is one bisection.
 */
export function diodeFigures(jsc: number, diode: Diode): DiodeFigures {
  const { saturationCurrent, ideality, temperature } = diode;
  const thermal = ideality * BOLTZMANN * temperature;
  // In kΩ cm², to go with mA/cm².
  const [series, shunt] = [diode.seriesResistance / 1000, diode.shuntResistance / 1000];
  const current = (u: number): number => jsc - saturationCurrent * Math.expm1(u / thermal) - u / shunt;
  const voltage = (u: number): number => u - series * current(u);
  const powerRises = (u: number): boolean => {
    const conductance = (saturationCurrent / thermal) * Math.exp(u / thermal) + 1 / shunt;
    return current(u) * (1 + series * conductance) > voltage(u) * conductance;
  };

  const highest = Math.min(thermal * Math.log1p(jsc / saturationCurrent), jsc * shunt);
  const voc = bisect(0, highest, (u) => current(u) > 0);
  const best = bisect(0, voc, powerRises);
  const power = voltage(best) * current(best);
  const voltages = Array.from({ length: CURVE_POINTS }, (_, i) => voc * (i / (CURVE_POINTS - 1)));
  const currentAt = (wanted: number): number => Math.max(0, current(bisect(0, voc, (u) => voltage(u) < wanted)));
  return {
    voc,
    fillFactor: power > 0 ? power / (jsc * voc) : 0,
    efficiency: power / SUN_POWER,
    maximumPower: { voltage: voltage(best), current: current(best), power },
    curve: { voltage: voltages, current: voltages.map(currentAt) },
  };
}
