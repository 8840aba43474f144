/** The elements of a form. Each carries the path of its value, by which faults and the focus find it. */
import type { Path } from "../../errors.js";
import type { Child } from "../../jobs/report/dom.js";
import { pathText } from "../../wording.js";
import { make } from "../page.js";

/** Where a value stands in the form, and the buttons and choices that go with it. */
export interface Place {
  path: Path;
  hint?: string | undefined;
  extras: Child[];
}

export const idOf = (path: Path, role = "value"): string => `${role}:${pathText(path).replace(/\s/g, "_")}`;

/** "radius", or for an item "probes[0]". A long key may break between its words. */
function labelOf(path: Path): Child[] {
  const last = path.findLastIndex((key) => typeof key === "string");
  const words = `${path[last]}${pathText(path.slice(last + 1))}`.split(/(?<=[a-z])(?=[A-Z[])/);
  return words.flatMap((word) => [word, make("wbr")]).slice(0, -1);
}

const hintOf = ({ path, hint }: Place): Child =>
  hint && make("p", { class: "hint", id: idOf(path, "hint") }, hint.replaceAll("`", ""));

const pathAttributes = (path: Path): Record<string, string> => ({
  "data-path": pathText(path),
  "data-keys": JSON.stringify(path),
});

/** The path of the field or group that holds an element. */
export function pathAround(element: Element): Path | undefined {
  const keys = element.closest<HTMLElement>("[data-keys]")?.dataset.keys;
  return keys === undefined ? undefined : JSON.parse(keys);
}

export function field(place: Place, control: HTMLElement, ...more: Child[]): HTMLElement {
  const { path, hint, extras } = place;
  Object.assign(control, { id: idOf(path), ariaLabel: pathText(path) });
  if (hint) control.setAttribute("aria-describedby", idOf(path, "hint"));
  const label = make("label", { for: control.id }, ...labelOf(path));
  const controls = make("div", { class: "controls" }, control, ...more, ...extras);
  return make("div", { class: "field", ...pathAttributes(path) }, label, controls, hintOf(place));
}

export function group(place: Place, ...children: Child[]): HTMLElement {
  const { path, extras } = place;
  const head = make("div", { class: "head" }, make("span", {}, ...labelOf(path)), ...extras);
  const attributes = { class: "group", role: "group", "aria-label": pathText(path), ...pathAttributes(path) };
  return make("div", attributes, head, hintOf(place), ...children);
}

/** A value that is not among the choices is offered too, so that the form shows what the problem holds. */
export function choice<Value>(choices: readonly Value[], value: Value, set: (value: Value) => void, blank = "") {
  const all = choices.includes(value) ? choices : [value, ...choices];
  const select = make("select", {}, ...all.map((one) => make("option", {}, one === undefined ? blank : String(one))));
  select.selectedIndex = all.indexOf(value);
  select.onchange = () => set(all[select.selectedIndex] as Value);
  return select;
}

/** A small choice beside a value, such as its unit or its form. */
export function aside(path: Path, role: string, select: HTMLSelectElement): HTMLSelectElement {
  select.setAttribute("aria-label", `${role} of ${pathText(path)}`);
  return Object.assign(select, { id: idOf(path, role), className: "form" });
}
