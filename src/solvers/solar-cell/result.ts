import { greatest, least, sum } from "../../numerics/lists.js";
import type { Diffraction } from "../diffract/result.js";
import { type Absorption, integrated, quantumEfficiencyOf } from "./absorption.js";
import { type DiodeFigures, diodeFigures, type LitDiode } from "./diode.js";
import type { Stack } from "./features.js";
import { depthsIn, generationRates } from "./generation.js";
import type { Junction, Part } from "./schema.js";

/** The figures of a solar cell, or of one junction of a tandem on its own. */
export interface JunctionFigures extends DiodeFigures {
  /** The short-circuit current in mA/cm², if every photon that the absorber takes gives one electron. */
  jsc: number;
  /** In mA/cm²: the errors of the solver and of the sampling together. */
  jscErrorEstimate: number;
  /** Per wavelength, the fraction of the light that the absorber takes. */
  quantumEfficiency: number[];
}

/** A layer's own material, or an inclusion, that makes current. */
export interface AbsorberFigures {
  layer: number;
  inclusion?: number;
  /** In mA/cm². */
  jsc: number;
  quantumEfficiency: number[];
  /** With `generation`: the depths below the layer's top in nm, and the pairs per cm³ and second there, as a mean over the whole cell. */
  generation?: { depth: number[]; rate: number[] };
}

/** Those of a tandem are of its junctions in series: `jsc` is the least of theirs, and `quantumEfficiency` their sum. */
export interface CellFigures extends JunctionFigures {
  /** In the order in which the problem names them. */
  absorbers: AbsorberFigures[];
  /** Of a tandem. */
  junctions?: JunctionFigures[];
  /** Of a tandem whose junctions each work at their own maximum: the power in mW/cm², and the efficiency. */
  fourTerminal?: { power: number; efficiency: number };
}

/** `converged` says whether `jscErrorEstimate` is within the tolerance times `ceiling`. */
export interface SolarCell extends Diffraction, CellFigures {
  /** In mA/cm²: the current if every photon of the band were absorbed. */
  ceiling: number;
  /** The same cell without its inclusions. */
  bare: CellFigures;
  /** The relative rise over the bare cell: 0.1 is 10 % more. null if the bare cell gives no current. */
  gain: { jsc: number; efficiency: number } | null;
}

function absorberFigures(
  stack: Stack,
  junctions: Junction[],
  { spectrum, junctions: shares }: Absorption,
  shown: Diffraction,
): AbsorberFigures[] {
  const parts = junctions.flatMap((junction) => junction.parts);
  const each =
    parts.length === shares.length
      ? shares
      : integrated(
          stack,
          spectrum,
          parts.map((part) => [part]),
        ).junctions;
  return generationRates(spectrum, parts).map((rate, i) => {
    const { layer, inclusion } = parts[i] as Part;
    return {
      layer,
      ...(inclusion !== undefined && { inclusion }),
      jsc: each[i]?.current as number,
      quantumEfficiency: quantumEfficiencyOf(shown, parts.slice(i, i + 1)),
      ...(rate.length > 0 && {
        generation: { depth: depthsIn(stack.layers[layer] as Stack["layers"][number], rate.length), rate },
      }),
    };
  });
}

/** The quantum efficiencies are those of the spectrum that is `shown`. */
export function cellFigures(
  stack: Stack,
  junctions: Junction[],
  absorption: Absorption,
  shown: Diffraction,
): CellFigures {
  const efficiencies = junctions.map(({ parts }) => quantumEfficiencyOf(shown, parts));
  const joined = (some: number[]): JunctionFigures => {
    const shares = some.flatMap((i) => absorption.junctions[i] ?? []);
    return {
      jsc: least(shares.map(({ current }) => current)),
      jscErrorEstimate: greatest(shares.map(({ solverError, samplingError }) => solverError + samplingError)),
      ...diodeFigures(some.map((i) => [absorption.junctions[i]?.current, junctions[i]?.diode] as LitDiode)),
      quantumEfficiency: shown.wavelengths.map((_, row) => sum(some.map((i) => efficiencies[i]?.[row] as number))),
    };
  };
  const whole = { ...joined([...junctions.keys()]), absorbers: absorberFigures(stack, junctions, absorption, shown) };
  if (junctions.length === 1) return whole;
  const each = junctions.map((_, i) => joined([i]));
  const [power, efficiency] = [sum(each.map((own) => own.maximumPower.power)), sum(each.map((own) => own.efficiency))];
  return { ...whole, junctions: each, fourTerminal: { power, efficiency } };
}
