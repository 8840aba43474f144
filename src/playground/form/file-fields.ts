/** The fields that may name a dropped file. */
import { isRecord } from "../../check.js";
import { spectralUnits } from "../../materials/units.js";
import { meshUnits } from "../../mesh/read.js";
import type { Data } from "../draft.js";
import { line } from "./line.js";
import { materialMenu } from "./material-menu.js";
import { readMaterialText } from "./material-text.js";
import { anything, type Notation } from "./text.js";
import { aside, choice, field, type Place } from "./widgets.js";

export interface DroppedNames {
  materials: string[];
  meshes: string[];
}

export interface Binding {
  value: unknown;
  fallback: unknown;
  set(value: unknown): void;
  files: DroppedNames;
}

const isReference = (value: unknown): value is Data => isRecord(value) && value.file !== undefined;

/** The two files of n and k are written "n.txt + k.txt". */
const fileText = (file: unknown): string => (isRecord(file) ? `${file.n} + ${file.k}` : anything.write(file));

function fileIn(text: string, names: string[]): unknown {
  const pairs = names.flatMap((n) => names.map((k) => ({ n, k })));
  return [...names, ...pairs].find((file) => fileText(file) === text);
}

/** A name, an index, JSON such as { n: 2, k: 0.1 }, or dropped files with their unit. */
export function materialField(place: Place, { value, fallback, set, files }: Binding): HTMLElement {
  let current = value;
  const update = (next: unknown): void => {
    current = next;
    if (isReference(next)) {
      units.selectedIndex = offered.indexOf(next.unit);
      chosenUnits.set(fileText(next.file), next.unit);
    }
    units.hidden = !isReference(next);
    set(next);
  };
  const notation: Notation = {
    write: (material) => (isReference(material) ? fileText(material.file) : anything.write(material)),
    read(text) {
      const file = fileIn(text, files.materials);
      return file ? { value: { file, unit: chosenUnits.get(text) } } : readMaterialText(text);
    },
  };
  const unit = isReference(value) ? value.unit : undefined;
  // The unit that was chosen for one file says nothing of another.
  const chosenUnits = new Map([[notation.write(value), unit]]);
  const offered = [...new Set([undefined, ...spectralUnits.filter((one) => one !== "µm"), unit])];
  const units = choice(offered, unit, (chosen) => update({ ...(current as Data), unit: chosen }), "unit");
  units.hidden = !isReference(value);
  const input = line(notation, value, fallback, update);
  input.setAttribute("list", "materials");
  const menu = aside(place.path, "choices", materialMenu(input, files.materials));
  menu.className = "menu";
  return field(place, input, menu, aside(place.path, "unit", units));
}

export function meshField(place: Place, { value, set, files }: Binding): HTMLElement {
  const reference = isReference(value) ? value : { file: "(written out in the JSON)", unit: "nm" };
  const change = (key: string) => (chosen: unknown) => set(Object.assign(reference, { [key]: chosen }));
  const units = choice<unknown>(
    meshUnits.filter((one) => one !== "µm"),
    reference.unit,
    change("unit"),
  );
  const hint = "Drop a Gmsh, STL or OBJ file on the page, and give the unit of its coordinates";
  return field(
    { ...place, hint },
    choice<unknown>(files.meshes, reference.file, change("file")),
    aside(place.path, "unit", units),
  );
}
