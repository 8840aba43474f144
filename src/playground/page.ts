/** Access to the elements of index.html, and small parts that its views share. */

import { makerFor } from "../jobs/report/dom.js";
import { contentOf, type DataFile } from "../output/files.js";

export const make = makerFor(document);

export const byId = <Element extends HTMLElement = HTMLElement>(id: string): Element =>
  document.getElementById(id) as Element;

export function button(text: string, attributes: Record<string, string>, act: () => unknown): HTMLButtonElement {
  const element = make("button", { type: "button", class: "small", ...attributes }, text);
  element.onclick = act;
  return element;
}

/** Lets the page answer input between two long steps. */
export const giveWay = (): Promise<void> => new Promise((resume) => setTimeout(resume));

export async function download(file: DataFile): Promise<void> {
  const [{ name }, content] = [file, (await contentOf(file)) as BlobPart];
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
