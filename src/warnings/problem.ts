/** What the problems of all optical solvers have in common, and the parts of it that the warnings look at. */
import { type Substrate, strataOf } from "../geometry/substrate.js";
import { type LayerMaterial, type Material, principalParts } from "../materials/schema.js";
import { type CheckedWavelengths, listWavelengths } from "../materials/wavelengths.js";
import type { Mesh } from "../mesh/schema.js";
import { pathText } from "../wording.js";

/** A particle, a coating, a layer or an inclusion. Its other keys are its sizes and its place. */
export interface Body {
  /** A composite has none of its own. */
  material?: LayerMaterial;
  parts?: readonly Body[] | undefined;
  coatings?: readonly Body[] | undefined;
  inclusions?: readonly Body[] | undefined;
}

/** A problem that has passed its schema. Each solver has some of these keys. */
export interface OpticalProblem {
  wavelengths?: CheckedWavelengths | undefined;
  band?: number[] | undefined;
  source?: { band?: number[] | undefined; pulse?: object | undefined };
  units?: "optical" | "natural";
  medium?: Material | undefined;
  above?: Material | undefined;
  below?: Material | undefined;
  substrate?: Substrate | undefined;
  particles?: readonly Body[] | undefined;
  layers?: readonly (Body & { thickness: number; coherent: boolean })[] | undefined;
  period?: number | number[] | number[][] | undefined;
  mesh?: Mesh | undefined;
  regions?: Record<string, Material> | undefined;
}

/** A part of a problem, with its path as messages write it. */
export type Named<Value> = [path: string, value: Value];

/** Every particle and layer, each followed by its parts, coatings or inclusions. */
export function bodiesOf({ particles, layers, substrate }: OpticalProblem): Named<Body>[] {
  const within = (path: string, list: readonly Body[] = []): Named<Body>[] =>
    list.flatMap((body, i): Named<Body>[] => [
      [`${path}[${i}]`, body],
      ...within(`${path}[${i}].parts`, body.parts),
      ...within(`${path}[${i}].coatings`, body.coatings),
      ...within(`${path}[${i}].inclusions`, body.inclusions),
    ]);
  return [
    ...within("particles", particles),
    ...within("layers", layers),
    ...within("substrate.layers", strataOf(substrate).slice(0, -1)),
  ];
}

export function materialsOf(problem: OpticalProblem): Named<Material>[] {
  const around = (["medium", "above", "below"] as const).flatMap((key): Named<Material>[] =>
    problem[key] === undefined ? [] : [[key, problem[key]]],
  );
  return [
    ...around,
    ...strataOf(problem.substrate)
      .slice(-1)
      .map(({ path, material }): Named<Material> => [path, material]),
    ...bodiesOf(problem).flatMap(([path, { material }]): Named<Material>[] => {
      if (material === undefined) return [];
      return principalParts(material).map(([key, part]) => [`${path}.material${key}`, part]);
    }),
    ...Object.entries(problem.regions ?? {}).map(([key, it]): Named<Material> => [pathText(["regions", key]), it]),
  ];
}

/** The wavelengths in nm, under the key that gives them. A pulse may have only a band or a carrier. */
export function wavelengthsOf({ wavelengths, band, source }: OpticalProblem): Named<number[]> {
  if (wavelengths) return ["wavelengths", listWavelengths(wavelengths)];
  if (band) return ["band", band];
  if (source?.band) return ["source.band", source.band];
  const carrier: unknown = Reflect.get(source?.pulse ?? {}, "wavelength");
  return ["source.pulse", typeof carrier === "number" ? [carrier] : []];
}
