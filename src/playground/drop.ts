import type { Path } from "../errors.js";
import { pathAround } from "./form/widgets.js";
import { byId } from "./page.js";

/** Hands over the files that are dropped anywhere or chosen, with the path of the field that they fell on. */
export function onFiles(take: (files: File[], target?: Path) => void): void {
  const input = byId<HTMLInputElement>("files");
  byId("choose").onclick = () => input.click();
  input.onchange = () => {
    take([...(input.files ?? [])]);
    input.value = "";
  };
  for (const type of ["dragover", "dragleave", "drop"] as const) {
    addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dropping", type === "dragover");
      if (type !== "drop") return;
      take([...event.dataTransfer.files], event.target instanceof Element ? pathAround(event.target) : undefined);
    });
  }
}
