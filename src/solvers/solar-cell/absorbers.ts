/** Whether the parts that a problem names as its absorbers are likely to be those that were meant. */

import { invalid } from "../../errors.js";
import { contentKeys } from "../../materials/content-key.js";
import { opticalResponse } from "../../materials/response.js";
import { type LayerMaterial, principalParts } from "../../materials/schema.js";
import { listWavelengths } from "../../materials/wavelengths.js";
import type { Stack } from "./features.js";
import { type Junction, type Part, pathOf } from "./schema.js";

const materialOf = ({ layers }: Stack, { layer, inclusion }: Part): LayerMaterial =>
  (inclusion === undefined ? layers[layer] : layers[layer]?.inclusions[inclusion])?.material as LayerMaterial;

const allParts = ({ layers }: Stack): Part[] =>
  layers.flatMap(({ inclusions }, layer) => [{ layer }, ...inclusions.map((_, inclusion) => ({ layer, inclusion }))]);

/** As `absorber` would name it. */
const spelled = ({ layer, inclusion }: Part): string =>
  inclusion === undefined ? `${layer}` : `{ layer: ${layer}, inclusion: ${inclusion} }`;

/** @throws {OseenError} `INVALID_INPUT` if one of them absorbs nothing in the band. */
export function checkAbsorbs(stack: Stack, junctions: Junction[], [from, to]: [number, number]): void {
  const wavelengths = listWavelengths({ from, to, count: 200 });
  const absorbs = (part: Part): boolean =>
    stack.layers[part.layer]?.thickness !== 0 &&
    principalParts(materialOf(stack, part)).some(([key, material]) => {
      const response = opticalResponse(material, wavelengths, `${pathOf(part)}.material${key}`);
      return response !== "pec" && [...response.eps, ...response.mu].some(([, loss]) => loss !== 0);
    });
  for (const { path, parts } of junctions) {
    const idle = parts.find((part) => !absorbs(part));
    if (!idle) continue;
    const others = allParts(stack).filter(absorbs).slice(0, 10).map(spelled);
    const remedy =
      others.length > 0
        ? `Layers count from 0, and those that absorb are ${others.join(", ")}.`
        : "Give it a material with loss.";
    throw invalid(`${path} names ${pathOf(idle)}, which absorbs nothing from ${from} to ${to} nm. ${remedy}`);
  }
}

/** A list that is more likely a tandem, and a part of a pattern that is left out although it is of an absorber's material. */
export function absorberWarnings(stack: Stack, junctions: Junction[], isTandem: boolean): string[] {
  const [named, keyOf, warnings] = [junctions.flatMap(({ parts }) => parts), contentKeys(), [] as string[]];
  const isAlike = (a: Part, b: Part): boolean => keyOf(materialOf(stack, a)) === keyOf(materialOf(stack, b));
  const [first] = named as [Part];
  const unlike = named.find((part) => !isAlike(part, first));
  if (unlike && !isTandem) {
    warnings.push(
      `absorber adds the currents of ${pathOf(first)} and ${pathOf(unlike)}, which are of different materials, in one diode. ` +
        "The cells of a tandem carry one current, which is the smaller: for that, give each as an entry of junctions.",
    );
  }
  const paths = new Set(named.map(pathOf));
  const isLeftOut = (part: Part): boolean =>
    stack.layers[part.layer]?.inclusions.length !== 0 &&
    !paths.has(pathOf(part)) &&
    named.some((other) => isAlike(part, other));
  const leftOut = allParts(stack).find(isLeftOut);
  if (leftOut) {
    warnings.push(
      `${pathOf(leftOut)} is of an absorber's material, but what it takes counts as a loss. ` +
        `If it makes current, add ${spelled(leftOut)} to a list in absorber.`,
    );
  }
  return warnings;
}
