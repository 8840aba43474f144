/** What a form needs to know of a schema. */

import { z } from "zod";
import { isRecord } from "../../check.js";
import { layerMaterialSchema, materialSchema, particleMaterialSchema } from "../../materials/schema.js";
import { meshSchema } from "../../mesh/schema.js";
import { innerOf } from "../../wrappers.js";
import type { Data } from "../draft.js";

export interface Shape {
  /** Without the wrappers that make it optional, give its default or convert it. */
  core: z.ZodType;
  description: string | undefined;
  fallback: unknown;
  isOptional: boolean;
}

/** `describe` copies a schema, but keeps its definition. */
export const isMaterial = (core: z.ZodType): boolean =>
  [materialSchema, particleMaterialSchema, layerMaterialSchema].some(({ def }) => core.def === def);
export const isMesh = (core: z.ZodType): boolean => core.def === meshSchema.def;

export function shapeOf(schema: z.ZodType): Shape {
  const inner = isMaterial(schema) || isMesh(schema) ? undefined : innerOf(schema);
  if (!inner) return { core: schema, description: schema.description, fallback: undefined, isOptional: false };
  const { core, description, fallback, isOptional } = shapeOf(inner as z.ZodType);
  const hasDefault = schema instanceof z.ZodDefault || schema instanceof z.ZodPrefault;
  return {
    core,
    description: schema.description ?? description,
    fallback: hasDefault ? schema.def.defaultValue : fallback,
    isOptional: isOptional || hasDefault || schema instanceof z.ZodOptional,
  };
}

export const itemsOf = (core: z.ZodType): z.ZodType[] =>
  (core instanceof z.ZodTuple ? core.def.items : core instanceof z.ZodArray ? [core.element] : []) as z.ZodType[];

/** A number, which may also be complex, as [re, im]. */
function isNumber(schema: z.ZodType): boolean {
  const { core } = shapeOf(schema);
  if (!(core instanceof z.ZodUnion)) return core instanceof z.ZodNumber;
  const [real, complex, other] = core.options;
  return real instanceof z.ZodNumber && complex instanceof z.ZodTuple && other === undefined;
}

/** A point or another list of numbers, which one line of text holds unless one of them is complex. */
export const isNumbers = (core: z.ZodType): boolean => itemsOf(core).length > 0 && itemsOf(core).every(isNumber);

/** What a value of a closed set may be. */
export function choicesOf(core: z.ZodType): unknown[] | undefined {
  if (core instanceof z.ZodBoolean) return [true, false];
  if (core instanceof z.ZodEnum) return core.options;
  return core instanceof z.ZodLiteral ? [...core.values] : undefined;
}

/** One of the forms that a union takes. */
export interface Form {
  name: string;
  core: z.ZodType;
}

const tagOf = (core: z.ZodType, key: string): unknown =>
  core instanceof z.ZodObject && core.shape[key] ? choicesOf(shapeOf(core.shape[key]).core)?.[0] : undefined;

/** Short, since it stands beside the value. */
function nameOf(core: z.ZodType): string {
  if (core instanceof z.ZodObject)
    return Object.keys(core.shape)
      .filter((key) => key !== "unit")
      .slice(0, 3)
      .join(", ")
      .replace(/^(.{6,}?), .{10,}/, "$1, …");
  if (core instanceof z.ZodTuple) return isNumbers(core) ? (core.def.items.length === 2 ? "pair" : "triple") : "rows";
  const type = core instanceof z.ZodLiteral ? typeof [...core.values][0] : core.def.type;
  return { array: "list", string: "text", boolean: "switch", number: "value" }[type as string] ?? type;
}

/** The key whose value tells the forms apart, if there is one. */
export const discriminatorOf = (core: z.ZodType): string | undefined =>
  core instanceof z.ZodDiscriminatedUnion ? core.def.discriminator : undefined;

export function formsOf(core: z.ZodType): Form[] {
  if (!(core instanceof z.ZodUnion) || isMaterial(core)) return [{ name: nameOf(core), core }];
  const [key, cores] = [discriminatorOf(core), core.options.map((option) => shapeOf(option as z.ZodType).core)];
  if (key) return cores.map((option) => ({ name: String(tagOf(option, key)), core: option }));
  // Of the literal 0 and a positive number, the second serves for both.
  return [...new Map(cores.flatMap(formsOf).map((form) => [form.name, form])).values()];
}

/** How well a value suits a form, although it may be wrong in it. */
function suitability(core: z.ZodType, value: unknown): number {
  if (core instanceof z.ZodObject) {
    if (!isRecord(value)) return -1;
    const [known, given] = [Object.keys(core.shape), Object.keys(value)];
    return 1 + given.filter((key) => known.includes(key)).length - known.length / 100;
  }
  if (core.safeParse(value).success) return 2;
  if (itemsOf(core).length === 0) return typeof value === "object" && value !== null ? -1 : 0;
  return Array.isArray(value)
    ? 1 + Number(isNumbers(core) !== value.some((item) => typeof item === "object")) / 2
    : -0.5;
}

export function formOf(union: z.ZodType, value: unknown): Form | undefined {
  const [forms, key] = [formsOf(union), discriminatorOf(union)];
  if (!key)
    return forms.reduce((best, form) => (suitability(form.core, value) > suitability(best.core, value) ? form : best));
  const tag = isRecord(value) ? value[key] : undefined;
  return tag === undefined ? forms[0] : forms.find(({ name }) => name === tag);
}

/** A first value for a schema, which keeps what suits it of `former`. What has no usual value stays blank. */
export function blankOf(schema: z.ZodType, former?: unknown): unknown {
  const { core, fallback } = shapeOf(schema);
  // An empty list would show nothing to fill in.
  if (fallback !== undefined && JSON.stringify(fallback) !== "[]") return structuredClone(fallback);
  const suited = (part: z.ZodType, value: unknown): unknown =>
    value !== undefined && part.safeParse(value).success ? value : undefined;
  const isRange = isRecord(former) && "from" in former;
  const parts: unknown[] = isRange ? [former.from, former.to] : Array.isArray(former) ? former : [former];
  if (isMaterial(core)) return 1.5;
  if (isMesh(core)) return { file: "", unit: "nm" };
  if (core instanceof z.ZodUnion) return blankOf((formsOf(core)[0] as Form).core, former);
  if (core instanceof z.ZodTuple)
    return itemsOf(core).map((item, i) => suited(item, parts[i]) ?? blankOf(item) ?? suited(item, parts[0]) ?? 1);
  if (core instanceof z.ZodArray) {
    const item = core.element as z.ZodType;
    const kept = parts.filter((part) => suited(item, part) !== undefined);
    return kept.length > 0 ? kept : [blankOf(item) ?? 1];
  }
  if (core instanceof z.ZodRecord) return {};
  if (core instanceof z.ZodString) return suited(core, parts[0]) ?? "";
  if (!(core instanceof z.ZodObject)) return suited(core, parts[0]) ?? choicesOf(core)?.[0] ?? suited(core, 0) ?? null;
  const ends = { from: parts[0], to: parts.at(-1) };
  const given = [former, parts[0], ends].find(isRecord) as Data;
  const data: Data = {};
  for (const [key, part] of Object.entries<z.ZodType>(core.shape)) {
    const [kept, shape] = [given[key], shapeOf(part)];
    if (shape.core instanceof z.ZodLiteral) data[key] = blankOf(part);
    else if (kept !== undefined && (isMaterial(shape.core) || part.safeParse(kept).success)) data[key] = kept;
    else if (Array.isArray(kept) && shape.core instanceof z.ZodTuple) data[key] = blankOf(shape.core, kept);
    else if (!shape.isOptional) data[key] = blankOf(part) ?? undefined;
  }
  return data;
}
