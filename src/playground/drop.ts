import { byId } from "./page.js";

/** Hands over the files that are dropped anywhere or chosen, with the path of the field that they fell on. */
export function onFiles(take: (files: File[], target?: string) => void): void {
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
      const field = event.target instanceof Element ? event.target.closest<HTMLElement>(".field") : null;
      take([...event.dataTransfer.files], field?.dataset.path);
    });
  }
}
