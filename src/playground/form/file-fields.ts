/** The fields that may name a dropped file. */
import { isRecord } from "../../check.js";
import { spectralUnits } from "../../materials/units.js";
import { meshUnits } from "../../mesh/read.js";
import type { Data } from "../draft.js";
import { line } from "./line.js";
import { readMaterialText } from "./material-text.js";
import { anything, type Notation } from "./text.js";
import { aside, choice, field, type Place } from "./widgets.js";

export interface Binding {
  value: unknown;
  fallback: unknown;
  set(value: unknown): void;
  /** The names of the dropped files. */
  files: string[];
}

const isReference = (value: unknown): value is Data => isRecord(value) && typeof value.file === "string";

/** A name, an index, JSON such as { n: 2, k: 0.1 }, or a dropped file with its unit. */
export function materialField(place: Place, { value, fallback, set, files }: Binding): HTMLElement {
  let current = value;
  const update = (next: unknown): void => {
    current = next;
    units.hidden = !isReference(next);
    set(next);
  };
  const notation: Notation = {
    write: (material) => anything.write(isReference(material) ? material.file : material),
    read: (text) =>
      files.includes(text) ? { value: { file: text, unit: offered[units.selectedIndex] } } : readMaterialText(text),
  };
  const unit = isReference(value) ? value.unit : undefined;
  const offered = [...new Set([undefined, ...spectralUnits.filter((one) => one !== "µm"), unit])];
  const units = choice(offered, unit, (chosen) => update({ ...(current as Data), unit: chosen }), "unit");
  units.hidden = !isReference(value);
  const input = line(notation, value, fallback, update);
  input.setAttribute("list", "materials");
  return field(place, input, aside(place.path, "unit", units));
}

export function meshField(place: Place, { value, set, files }: Binding): HTMLElement {
  const reference = isReference(value) ? value : { file: "(written out in the JSON)", unit: "nm" };
  const change = (key: string) => (chosen: unknown) => set(Object.assign(reference, { [key]: chosen }));
  const units = choice<unknown>(
    meshUnits.filter((one) => one !== "µm"),
    reference.unit,
    change("unit"),
  );
  const hint = "Drop a Gmsh file on the page, and give the unit of its coordinates";
  return field(
    { ...place, hint },
    choice<unknown>(files, reference.file, change("file")),
    aside(place.path, "unit", units),
  );
}
