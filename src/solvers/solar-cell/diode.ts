import { greatest, least, sum } from "../../numerics/lists.js";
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
  /** The largest power over jsc · voc, or over voc times the current at 0 V if that is more; 0 if there is no current. */
  fillFactor: number;
  /** The largest power over the 100 mW/cm² of the whole spectrum, as a fraction. */
  efficiency: number;
  /** In V, mA/cm² and mW/cm². */
  maximumPower: { voltage: number; current: number; power: number };
  /** In V and mA/cm², from short circuit to open circuit. */
  curve: { voltage: number[]; current: number[] };
}

/** A junction's photocurrent in mA/cm², with its electrical properties. */
export type LitDiode = [jsc: number, diode: Diode];

/**
 * The voltage of one junction at a current J, and its derivative by J.
 *
 * J = jsc − J₀ (exp(u / (n kT/q)) − 1) − u / R_sh, where the junction itself has the voltage u = V + J R_s. A current
 * beyond jsc is driven backward through the shunt. There is no breakdown.
 */
function voltageAt([jsc, diode]: LitDiode, current: number): [number, number] {
  const { saturationCurrent, ideality, temperature } = diode;
  const [thermal, excess] = [ideality * BOLTZMANN * temperature, jsc - current];
  // In kΩ cm², to go with mA/cm².
  const [series, shunt] = [diode.seriesResistance / 1000, diode.shuntResistance / 1000];
  // The diode and the shunt each take less than all of the excess.
  const ofDiode = thermal * Math.log1p(Math.max(-1, excess / saturationCurrent));
  const bound = excess > 0 ? Math.min(ofDiode, excess * shunt) : Math.max(ofDiode, excess * shunt);
  const u = bisect(
    Math.min(0, bound),
    Math.max(0, bound),
    (u) => saturationCurrent * Math.expm1(u / thermal) + u / shunt < excess,
  );
  const conductance = (saturationCurrent / thermal) * Math.exp(u / thermal) + 1 / shunt;
  return [u - series * current, -1 / conductance - series];
}

/** Of some junctions in series, whose voltages add up. V is concave in J, so every figure is one bisection. */
export function diodeFigures(junctions: LitDiode[]): DiodeFigures {
  const total = (current: number, part: 0 | 1 = 0): number =>
    sum(junctions.map((junction) => voltageAt(junction, current)[part]));
  const currents = junctions.map(([jsc]) => jsc);
  const [voc, most] = [total(0), greatest(currents)];
  // At short circuit the stronger junctions drive more than its own current through the weakest one's shunt.
  const jsc = Math.max(
    least(currents),
    bisect(0, most, (own) => total(own) > 0),
  );
  const current = bisect(0, most, (own) => total(own) + own * total(own, 1) > 0);
  const voltage = Math.max(0, total(current));
  const voltages = Array.from({ length: CURVE_POINTS }, (_, i) => voc * (i / (CURVE_POINTS - 1)));
  return {
    voc,
    fillFactor: jsc * voc > 0 ? (voltage * current) / (jsc * voc) : 0,
    efficiency: (voltage * current) / SUN_POWER,
    maximumPower: { voltage, current, power: voltage * current },
    curve: { voltage: voltages, current: voltages.map((wanted) => bisect(0, most, (own) => total(own) > wanted)) },
  };
}
