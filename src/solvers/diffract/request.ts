import type { stack } from "../../backend/wire.js";
import { contentKeys } from "../../materials/content-key.js";
import { surroundingsOf } from "../../materials/medium.js";
import { checkParts } from "../../materials/parts.js";
import { opticalResponse } from "../../materials/response.js";
import type { Material } from "../../materials/schema.js";
import { listWavelengths } from "../../materials/wavelengths.js";
import { latticeOf, type Placed, placeInclusions } from "./pattern.js";
import type { CheckedProblem } from "./schema.js";

/** Checks the pattern, and evaluates the materials at the problem's wavelengths. Equal ones share an index. */
export function prepare(problem: CheckedProblem): stack.Problem {
  const { layers, light, tolerance, method } = problem;
  const wavelengths = listWavelengths(problem.wavelengths);
  const parts = layers.reduce((sum, { inclusions }) => sum + 1 + inclusions.length, 0);
  checkParts(parts, "layers and inclusions", wavelengths);
  const bodies = placeInclusions(problem);
  const surroundings = surroundingsOf(problem.above, wavelengths, "above");

  const [materials, known] = [[] as stack.Problem["materials"], new Map<string, number>()];
  const keyOf = contentKeys();
  // The medium above loses its trace of loss around a pattern too. A flat layer of it may be thick, and keeps it.
  const indexOf = (material: Material, path: string, isSurrounding = false): number => {
    const written = `${isSurrounding} ${keyOf(material)}`;
    let index = known.get(written);
    if (index === undefined) {
      const response = isSurrounding
        ? surroundings.responseOf(material, path)
        : opticalResponse(material, wavelengths, path);
      const values = JSON.stringify(response);
      index = known.get(values) ?? materials.push(response === "pec" ? null : response) - 1;
      known.set(written, index).set(values, index);
    }
    return index;
  };
  return {
    wavelengths,
    above: indexOf(problem.above, "above", true),
    layers: layers.map(({ thickness, material, coherent, inclusions }, i) => ({
      thickness,
      material: indexOf(material, `layers[${i}].material`, inclusions.length > 0),
      coherent,
      inclusions: inclusions.map((inclusion, j) => ({
        ...(bodies[i]?.[j] as Placed),
        material: indexOf(inclusion.material, `layers[${i}].inclusions[${j}].material`),
      })),
    })),
    below: indexOf(problem.below, "below"),
    materials,
    lattice: latticeOf(problem.period),
    light,
    tolerance,
    method,
  };
}

/** The same problem at some of its wavelengths. */
export function atSamples(request: stack.Problem, samples: number[]): stack.Problem {
  const pick = <T>(values: T[]): T[] => samples.map((sample) => values[sample] as T);
  const materials = request.materials.map((it) => it && { eps: pick(it.eps), mu: pick(it.mu) });
  return { ...request, wavelengths: pick(request.wavelengths), materials };
}
