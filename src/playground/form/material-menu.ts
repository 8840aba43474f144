/** The menu beside a material field. The field's own suggestions show only the names that fit its text. */
import { builtInMaterials } from "../../materials/built-in.js";
import { make } from "../page.js";

const BUILT_IN = builtInMaterials().map(({ name, substance, range: [shortest, longest] }) => {
  const band = `${Math.ceil(shortest)} to ${Math.floor(longest)} nm`;
  return [name, name.toLowerCase() === substance.toLowerCase() ? `${name}, ${band}` : `${name}: ${substance}, ${band}`];
});
const OTHERS = [
  ["pec", "pec: a perfect conductor"],
  ["1.5", "An index"],
  ["{ n: 2, k: 0.1 }", "n and k"],
  ["{ eps: [-10, 1] }", "A permittivity and its loss"],
];

/** Each choice types its text into `input`. */
export function materialMenu(input: HTMLInputElement, files: string[]): HTMLSelectElement {
  const groups = Object.entries({
    "Your files": files.map((name) => [name, name]),
    "Built in": BUILT_IN,
    Others: OTHERS,
  })
    .filter(([, choices]) => choices.length > 0)
    .map(([label, choices]) =>
      make("optgroup", { label }, ...choices.map(([value, text]) => make("option", { value }, text))),
    );
  const menu = make("select", { title: "Choose a material" }, make("option", { value: "", hidden: "" }), ...groups);
  menu.onchange = () => {
    input.value = menu.value;
    menu.value = "";
    input.dispatchEvent(new Event("input"));
  };
  return menu;
}
