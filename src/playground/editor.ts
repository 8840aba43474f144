/** The form and the JSON, which are two views of one text. */

import type { Path } from "../errors.js";
import { builtInNames } from "../materials/built-in.js";
import { problemJson } from "../output/files.js";
import { solverNamed } from "../solvers/list.js";
import { examples } from "./build.js";
import { type Data, type Draft, dataOf } from "./draft.js";
import { descriptionOf, truthful } from "./examples.js";
import { isMeshFile } from "./files/contents.js";
import type { DroppedNames } from "./form/file-fields.js";
import { ProblemForm } from "./form/form.js";
import { idOf } from "./form/widgets.js";
import { byId, make } from "./page.js";
import type { Edit } from "./undo.js";

const OPTICAL_UNITS = "Lengths are in nm, times in fs and angles in degrees.";

export interface EditorListener {
  edited(edit: Edit): void;
  /** The next edit replaces the problem, and drops these settings. */
  replacing(dropped: string[]): void;
  /** The other view has come up, and has yet to show the problem's fault. */
  switched(): void;
}

export class Editor {
  readonly draft: Draft = { text: "", files: new Map() };
  readonly #listener: EditorListener;
  readonly #text = byId<HTMLTextAreaElement>("text");
  #meshDimension: number | undefined;

  constructor(listener: EditorListener) {
    this.#listener = listener;
    this.#text.oninput = () => {
      this.draft.text = this.#text.value;
      describe(dataOf(this.draft.text));
      listener.edited({ control: this.#text, isTyped: true });
    };
    for (const [view, other] of [
      ["form", "json"],
      ["json", "form"],
    ] as const) {
      const tab = byId(`${view}-tab`);
      tab.onclick = () => this.#bringUp(view);
      tab.onkeydown = ({ key }) => {
        if (key !== "ArrowLeft" && key !== "ArrowRight") return;
        this.#bringUp(other);
        byId(`${other}-tab`).focus();
      };
    }
  }

  /** Replaces the text, and keeps the files. */
  load(text: string): void {
    this.draft.text = text;
    this.#render();
  }

  /** A mesh's dimension decides which keys the problem has. */
  setMeshDimension(dimension: number | undefined): void {
    if (dimension === undefined || dimension === this.#meshDimension) return;
    this.#meshDimension = dimension;
    this.#render();
  }

  #bringUp(view: "form" | "json"): void {
    for (const name of ["form", "json"]) {
      byId(name).hidden = name !== view;
      Object.assign(byId(`${name}-tab`), { ariaSelected: String(name === view), tabIndex: name === view ? 0 : -1 });
    }
    this.#render();
    this.#listener.switched();
  }

  #render(): void {
    const focused = document.activeElement?.id ?? "";
    const files: DroppedNames = { materials: [], meshes: [] };
    for (const [name, bytes] of this.draft.files) files[isMeshFile(name, bytes) ? "meshes" : "materials"].push(name);
    replaceText(this.#text, this.draft.text);
    byId("materials").replaceChildren(
      ...[...files.materials, ...builtInNames, "pec"].map((value) => make("option", { value })),
    );
    const data = dataOf(this.draft.text);
    describe(data);
    if (!data) {
      byId("form").replaceChildren(make("p", {}, "The form needs an object that it can read. Mend the JSON first."));
      return;
    }
    const changed = (focus?: Path, role?: string): void => {
      // Drawing adds the parts that are required, so the text comes after it.
      if (focus) {
        draw();
        focusOn(focus, role);
      }
      describe(data);
      this.draft.text = problemJson(truthful(data));
      this.#text.value = this.draft.text;
      const control = document.activeElement;
      this.#listener.edited({ control, isTyped: !focus && control instanceof HTMLInputElement });
    };
    const form = new ProblemForm({
      files,
      examples: Object.values(examples),
      meshDimension: this.#meshDimension,
      changed,
      replacing: this.#listener.replacing,
    });
    const draw = (): void => {
      const solver = solverNamed(Object(data.base).solver ?? data.solver);
      const units = make("p", { class: "hint" }, solver?.units ?? OPTICAL_UNITS);
      byId("form").replaceChildren(units, ...form.fieldsOf(data));
    };
    draw();
    if (document.activeElement === document.body) document.getElementById(focused)?.focus();
  }
}

function describe(data: Data | undefined): void {
  // Text that is half typed leaves the description, so that the page does not jump.
  if (data) byId("description").textContent = descriptionOf(data) ?? "";
}

/** Leaves the caret where the two texts part, and not at the end. */
function replaceText(area: HTMLTextAreaElement, text: string): void {
  const former = area.value;
  if (former === text) return;
  let shared = 0;
  while (shared < text.length && former[shared] === text[shared]) shared++;
  area.value = text;
  if (area === document.activeElement) area.setSelectionRange(shared, shared);
}

/** Gives the focus to the element of that role at the path, or else to the first field within it or around it. */
function focusOn(path: Path, role?: string): void {
  const within = [...byId("form").querySelectorAll<HTMLElement>("[id^='value:']")].find(({ id }) =>
    id.startsWith(idOf(path)),
  );
  const element = document.getElementById(idOf(path, role)) ?? within ?? document.getElementById(idOf(path, "add"));
  if (element) element.focus();
  else if (path.length > 0) focusOn(path.slice(0, -1), role);
}
