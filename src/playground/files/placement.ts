/** Which material of a problem a dropped file becomes. */
import { isRecord } from "../../check.js";
import type { Path } from "../../errors.js";
import type { Data } from "../draft.js";

const MATERIAL_KEYS = ["material", "medium", "above", "below", "ordinary", "extraordinary"];
/** Each item of these lists has a material, even while its field is empty. */
const LISTS_OF_BODIES = ["particles", "parts", "coatings", "layers", "inclusions"];

export interface Part {
  path: Path;
  item: unknown;
}

/** Every value within `value`, with its path. */
export function* partsOf(value: unknown, path: Path = []): Generator<Part> {
  if (typeof value !== "object" || value === null) return;
  for (const [key, item] of Object.entries(value)) {
    const own = [...path, Array.isArray(value) ? Number(key) : key];
    yield { path: own, item };
    yield* partsOf(item, own);
  }
}

export const isMaterialPath = (path: Path): boolean =>
  MATERIAL_KEYS.includes(String(path.at(-1))) || ["regions", "principal"].includes(String(path.at(-2)));

export const isWithin = (path: Path, whole: Path): boolean => whole.every((key, i) => path[i] === key);

export function materialsOf(data: Data): Part[] {
  return [...partsOf(data)].flatMap(({ path, item }) => {
    const isHalfSpace = path.at(-1) === "substrate" && !(isRecord(item) && "below" in item);
    if (isMaterialPath(path) || isHalfSpace) return [{ path, item }];
    const isEmptied =
      LISTS_OF_BODIES.includes(String(path.at(-2))) && isRecord(item) && !("material" in item || "parts" in item);
    return isEmptied ? [{ path: [...path, "material"], item: undefined }] : [];
  });
}

/** The material that a file was aimed at: the field that it fell on, or that of the body around that field. */
export function materialAimedAt(target: Path): Path | undefined {
  if (isMaterialPath(target) || target.at(-1) === "substrate") return target;
  const end = target.findLastIndex((_, i) => LISTS_OF_BODIES.includes(String(target[i - 1])));
  return end >= 0 ? [...target.slice(0, end + 1), "material"] : undefined;
}

export const emptyMaterial = (data: Data): Path | undefined =>
  materialsOf(data).find(({ item }) => item === undefined || item === null)?.path;

/** A named material is the object of the study, and a plain index mostly surrounds it. */
export function mainMaterial(data: Data): Path | undefined {
  const all = materialsOf(data);
  return (all.find(({ item }) => typeof item !== "number") ?? all[0])?.path;
}

/** Adds the objects and lists on the way that the form shows, but the text does not have yet. */
export function setAt(data: Data, path: Path, value: unknown): void {
  let owner: object = data;
  for (const [i, key] of path.slice(0, -1).entries()) {
    const inner: unknown = Object.hasOwn(owner, key) ? Reflect.get(owner, key) : undefined;
    if (typeof inner !== "object" || inner === null) Reflect.set(owner, key, typeof path[i + 1] === "number" ? [] : {});
    owner = Reflect.get(owner, key);
  }
  Reflect.set(owner, path.at(-1) as string | number, value);
}
