/** The menu of examples. */
import { problemJson } from "../output/files.js";
import { examples } from "./build.js";
import { withoutStaleDescription } from "./description.js";
import type { Data } from "./draft.js";
import { byId, make } from "./page.js";

export const FIRST_EXAMPLE = "silver-sphere";

const texts = new Map(Object.entries(examples).map(([name, example]) => [name, problemJson(example)]));

export const exampleText = (name: string): string | undefined => texts.get(name);

/** The name of the example that has this text. */
export const exampleName = (text: string): string | undefined => [...texts].find(([, own]) => own === text)?.[0];

/** The data with no description but one that is true of them. */
export const truthful = (data: Data): Data => withoutStaleDescription(data, Object.values(examples));

export function descriptionOf(data: Data | undefined): string | undefined {
  const description = data && truthful(data).description;
  return typeof description === "string" ? description : undefined;
}

export function offerExamples(pick: (text: string) => void): void {
  const menu = byId<HTMLSelectElement>("example");
  const solvers = new Set([examples[FIRST_EXAMPLE], ...Object.values(examples)].map((example) => example?.solver));
  const groups = [...solvers].map((label) => {
    const names = Object.keys(examples).filter((name) => examples[name]?.solver === label);
    return make("optgroup", { label }, ...names.map((name) => make("option", {}, name)));
  });
  menu.replaceChildren(make("option", { value: "", disabled: "" }, "your own problem"), ...groups);
  menu.onchange = () => pick(texts.get(menu.value) as string);
}

export function markExample(text: string): void {
  byId<HTMLSelectElement>("example").value = exampleName(text) ?? "";
}
