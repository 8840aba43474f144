/** A form for a problem, made from its solver's schema. It edits the problem's data in place. */

import { z } from "zod";
import { isRecord } from "../../check.js";
import type { Path } from "../../errors.js";
import { scattererSchema } from "../../geometry/scatterer.js";
import { solverNames, solvers } from "../../solvers/list.js";
import { particleSchema as flatSchema } from "../../solvers/scatter/planar/schema.js";
import { pathText } from "../../wording.js";
import type { Data } from "../draft.js";
import { button, make } from "../page.js";
import { type DroppedNames, materialField, meshField } from "./file-fields.js";
import { line } from "./line.js";
import { carriedOver, ENVELOPE, hasBothDimensions, schemaOf, withSolver } from "./recast.js";
import { FormMemory, nextParticle, reshaped } from "./reshape.js";
import {
  blankOf,
  choicesOf,
  discriminatorOf,
  formOf,
  formsOf,
  isMaterial,
  isMesh,
  isNumbers,
  itemsOf,
  shapeOf,
} from "./shape.js";
import { anything, numbers, words } from "./text.js";
import { offeredUnits, rangeEnd, wavelengthList, wavelengthsAs } from "./wavelengths.js";
import { aside, choice, field, group, idOf, type Place } from "./widgets.js";

/** A longer list is left to one line of JSON. */
const MOST_ITEMS = 20;
/** Settings that most users want, and so are shown even if the problem leaves them out. */
const ALWAYS_SHOWN = ["medium", "tolerance", "unit"];
/** A solver with a schema for two dimensions offers those shapes beside the solid ones. */
const ANY_PARTICLES = z
  .array(z.discriminatedUnion("shape", [...scattererSchema.options, ...flatSchema.options]))
  .optional()
  .describe("They must not overlap. Flat shapes stand for wires along z");

export interface FormHost {
  files: DroppedNames;
  examples: Data[];
  /** Of the problem's mesh, once that has been read. */
  meshDimension: number | undefined;
  /** The data have changed. With `focus` the form must be made again, and the field at that path get the focus. */
  changed(focus?: Path, role?: string): void;
  /** The next change replaces the problem and drops these settings, so Back must be able to undo it. */
  replacing(dropped: string[]): void;
}

/** A value within its object or list. */
interface Slot {
  owner: Data | unknown[];
  path: Path;
}

const keyOf = ({ path }: Slot): string | number => path.at(-1) as string | number;
const read = (slot: Slot): unknown =>
  Object.hasOwn(slot.owner, keyOf(slot)) ? Reflect.get(slot.owner, keyOf(slot)) : undefined;
const write = (slot: Slot, value: unknown): void => void Reflect.set(slot.owner, keyOf(slot), value);

export class ProblemForm {
  readonly #host: FormHost;
  /** The innermost problem as it was last shown: that of a search is its base. */
  #problem: { data: Data; schema: z.ZodObject } | undefined;
  /** By the path of each value whose form was changed. */
  readonly #memories = new Map<string, FormMemory>();

  constructor(host: FormHost) {
    this.#host = host;
  }

  /** The fields of a problem with its "solver". */
  fieldsOf(data: Data, path: Path = []): HTMLElement[] {
    const { examples, meshDimension } = this.#host;
    const names = solverNames.filter((name) => path.length === 0 || !solvers[name].hasBase);
    const [schema, own] = [schemaOf(data, meshDimension), [...path, "solver"]];
    const select = choice<unknown>(names, data.solver, (name) => {
      this.#replace(data, withSolver(data, String(name), examples, meshDimension));
      this.#host.changed(own);
    });
    this.#problem = { data, schema };
    const shape = hasBothDimensions(data) ? { ...schema.shape, particles: ANY_PARTICLES } : schema.shape;
    return [field({ path: own, extras: [] }, select), ...this.#keys(shape, data, path, ENVELOPE)];
  }

  #replace(data: Data, next: Data): void {
    const kept = { ...next, ...(next.base as Data) };
    const isDropped = (key: string): boolean => ![...ENVELOPE, "base"].includes(key) && !(key in kept);
    this.#host.replacing(Object.keys(data).filter(isDropped));
    for (const key of Object.keys(data)) Reflect.deleteProperty(data, key);
    Object.assign(data, next);
  }

  /** After a change of shape: the light and the probes of one number of dimensions do not suit the other. */
  #followShapes(): void {
    if (!this.#problem) return;
    const { data, schema } = this.#problem;
    const now = schemaOf(data, this.#host.meshDimension);
    if (now !== schema && hasBothDimensions(data)) this.#replace(data, carriedOver(data, schema, now));
  }

  #reshape(slot: Slot, value: unknown, role?: string): void {
    write(slot, value);
    this.#host.changed(slot.path, role);
  }

  /** × removes one thing, so a list of things has a button in words. That of the particles would leave no problem. */
  #remover(slot: Slot): HTMLElement | undefined {
    const [{ owner, path }, value] = [slot, read(slot)];
    const isRecordOfThings = ["regions", "parameters"].includes(String(keyOf(slot))) && isRecord(value);
    const isList = Array.isArray(value) && value.some((item) => typeof item === "object");
    if (isList && keyOf(slot) === "particles" && !("mesh" in owner)) return undefined;
    const text = isList || isRecordOfThings ? "Remove all" : "×";
    return button(text, { "aria-label": `Remove ${pathText(path)}`, title: `Remove ${pathText(path)}` }, () => {
      if (Array.isArray(owner)) owner.splice(Number(path.at(-1)), 1);
      else Reflect.deleteProperty(owner, String(path.at(-1)));
      // The items after it move up, and must not inherit its former shapes.
      this.#memories.clear();
      this.#host.changed(path.slice(0, -1), "add");
    });
  }

  #changeForm(slot: Slot, before: z.ZodType, after: z.ZodType): void {
    const [key, value] = [pathText(slot.path), read(slot)];
    const memory = this.#memories.get(key) ?? new FormMemory();
    this.#memories.set(key, memory);
    const keys = after instanceof z.ZodObject ? Object.keys(after.shape) : [];
    const convert = (earlier: unknown): unknown =>
      keyOf(slot) === "wavelengths" ? wavelengthsAs(keys, value) : reshaped(value, before, after, earlier);
    write(slot, memory.change(value, before, after, convert));
  }

  #keys(shape: z.ZodObject["shape"], data: Data, path: Path, skipped: (string | undefined)[]): HTMLElement[] {
    const parts = new Map(
      Object.entries<z.ZodType>(shape).filter(([, part]) => !(shapeOf(part).core instanceof z.ZodNever)),
    );
    const keys = [...new Set([...Object.keys(data), ...parts.keys()])].filter((key) => !skipped.includes(key));
    const isFixed = (key: string, part = parts.get(key)): boolean =>
      part !== undefined && (!shapeOf(part).isOptional || ALWAYS_SHOWN.includes(key));
    const absent = keys.filter((key) => !Object.hasOwn(data, key) && !isFixed(key));
    const slotOf = (key: string): Slot => ({ owner: data, path: [...path, key] });
    const fields = keys
      .filter((key) => !absent.includes(key))
      .map((key) => this.#value(parts.get(key) ?? z.unknown(), slotOf(key), !isFixed(key)));
    if (absent.length === 0) return fields;
    const adders = absent.map((key) => {
      const part = parts.get(key) as z.ZodType;
      const add = (): void => this.#reshape(slotOf(key), blankOf(part));
      return button(`+ ${key}`, { "aria-label": `Add ${pathText([...path, key])}` }, add);
    });
    const summary = make("summary", { id: idOf(path, "add") }, path.length > 0 ? "More" : "More settings");
    return [...fields, make("details", {}, summary, make("div", { class: "buttons" }, ...adders))];
  }

  #items(core: z.ZodType, list: unknown[], path: Path): HTMLElement[] {
    const [items, isOpen] = [itemsOf(core), core instanceof z.ZodArray];
    const slotOf = (i: number): Slot => ({ owner: list, path: [...path, i] });
    const fields = list.map((_, i) => this.#value(items[isOpen ? 0 : i] ?? z.unknown(), slotOf(i), isOpen));
    const add = (): void => {
      const next = path.at(-1) === "particles" ? nextParticle(list) : structuredClone(list.at(-1));
      this.#reshape(slotOf(list.length), next ?? blankOf(items[0] as z.ZodType));
    };
    const attributes = { id: idOf(path, "add"), "aria-label": `Add to ${pathText(path)}` };
    return isOpen ? [...fields, button("+ another", attributes, add)] : fields;
  }

  #entries({ valueType }: z.ZodRecord, data: Data, path: Path): HTMLElement[] {
    const slotOf = (key: string): Slot => ({ owner: data, path: [...path, key] });
    const attributes = { id: idOf(path, "add"), "aria-label": `A new name in ${pathText(path)}` };
    const name = make("input", { type: "text", placeholder: "a new name", autocapitalize: "off", ...attributes });
    const add = (key = name.value.trim()): void => {
      if (key) this.#reshape(slotOf(key), read(slotOf(key)) ?? blankOf(valueType as z.ZodType));
    };
    name.onkeydown = (event) => {
      if (event.key === "Enter") add();
    };
    const adder = button("+ add", { "aria-label": `Add to ${pathText(path)}` }, () => add());
    const fields = Object.keys(data).map((key) => this.#value(valueType as z.ZodType, slotOf(key), true));
    return [...fields, make("div", { class: "controls" }, name, adder)];
  }

  #value(schema: z.ZodType, slot: Slot, isRemovable: boolean): HTMLElement {
    const [{ core: whole, description, fallback }, { path }, value] = [shapeOf(schema), slot, read(slot)];
    const set = (next: unknown): void => {
      write(slot, next);
      this.#host.changed();
    };
    const place: Place = { path, hint: description, extras: [isRemovable && this.#remover(slot)] };
    const binding = { value, fallback, set, files: this.#host.files };
    if (isMaterial(whole)) return materialField(place, binding);
    if (isMesh(whole)) return meshField(place, binding);
    if (pathText(path) === "base" && isRecord(value)) return group(place, ...this.fieldsOf(value, path));
    if (pathText(path) === "data") {
      const hint = "Drop the file of a spectrometer or an ellipsometer on the page";
      return field({ ...place, hint }, line(anything, value, fallback, set));
    }
    if (path.at(-2) === "wavelengths" && isRecord(slot.owner)) {
      const key = keyOf(slot);
      if (key === "from" || key === "to") return field(place, line(rangeEnd(slot.owner), value, fallback, set));
      const setUnit = (unit: unknown): void => this.#reshape(slot, unit === "nm" ? undefined : unit);
      if (key === "unit") return field(place, choice<unknown>(offeredUnits, value ?? "nm", setUnit));
    }

    // The list of wavelengths takes a unit in its text, and so stands for the form { values, unit } too.
    const isSpectrum = keyOf(slot) === "wavelengths";
    const forms = formsOf(whole).filter(({ name }) => !(isSpectrum && name === "values"));
    const hasValues = isSpectrum && isRecord(value) && "values" in value;
    const [form, tag] = [formOf(whole, hasValues ? [] : value), discriminatorOf(whole)];
    const core = form?.core ?? z.object({});
    const reform = (role?: string) => (name: unknown) => {
      this.#changeForm(slot, core, forms.find((one) => one.name === name)?.core ?? core);
      if (tag === "shape") this.#followShapes();
      this.#host.changed(tag ? [...path, tag] : path, role);
    };
    const names = forms.map(({ name }) => name);
    if (names.length > 1 && !tag) place.extras.unshift(aside(path, "form", choice(names, form?.name, reform("form"))));

    if (core instanceof z.ZodObject && (isRecord(value) || value === undefined)) {
      const data = value ?? (blankOf(core) as Data);
      write(slot, data);
      const kinds =
        tag && field({ path: [...path, tag], extras: [] }, choice(names, form?.name ?? data[tag], reform()));
      return group(place, kinds, ...this.#keys(core.shape, data, path, [tag]));
    }
    if (core instanceof z.ZodRecord && (isRecord(value) || value === undefined)) {
      const data = value ?? {};
      write(slot, data);
      return group(place, ...this.#entries(core, data, path));
    }
    if (isNumbers(core) && !(Array.isArray(value) && value.some(Array.isArray))) {
      const length = core instanceof z.ZodTuple ? itemsOf(core).length : undefined;
      if (isSpectrum) place.hint = `${description}. For example: 500, 600 or 1.55 µm or 2 eV`;
      return field(place, line(isSpectrum ? wavelengthList : numbers(length), value, fallback, set));
    }
    if (itemsOf(core).length > 0 && (Array.isArray(value) ? value.length <= MOST_ITEMS : value === undefined)) {
      const list = (value ?? []) as unknown[];
      write(slot, list);
      return group(place, ...this.#items(core, list, path));
    }
    const choices = names.length > 1 && core instanceof z.ZodLiteral ? undefined : choicesOf(core);
    if (choices) return field(place, choice(choices, value ?? fallback, set));
    return field(place, line(core instanceof z.ZodString ? words : anything, value, fallback, set));
  }
}
