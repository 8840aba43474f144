/** Puts the message of an error beside the field that it speaks of. */
import { messageOf, OseenError, type Path } from "../errors.js";
import { pathText } from "../wording.js";
import { questionAbout } from "./form/line.js";
import { byId, make } from "./page.js";

const FAULT = "fault";
const MEMORY = " This page cannot change that setting, but oseen run --memory-limit can.";
/** A path as messages write it: particles[0].radius, or regions["my core"]. */
const PATH = /[A-Za-z_]\w*(?:\.\w+|\[(?:\d+|"(?:[^"\\]|\\.)*")\])*/g;
const LAST_STEP = /(?:\.\w+|\[(?:\d+|"(?:[^"\\]|\\.)*")\])$/;

export interface Fault {
  message: string;
  path: Path | undefined;
}

export function faultOf(error: unknown): Fault {
  const message = messageOf(error);
  return {
    message: message.includes("memoryLimit") ? message + MEMORY : message,
    path: error instanceof OseenError ? error.path : undefined,
  };
}

/** A fault that a kernel, a material or a file has found has no path of its own, but its first sentence may name some. */
function pathsOf({ message, path }: Fault): string[] {
  if (path) return [pathText(path)];
  // Later sentences give remedies, and name settings that are not at fault.
  return message.split(/\. (?=[A-Z])/)[0]?.match(PATH) ?? [];
}

/** The field of the first path of the fault that the form has, or of the nearest part that holds it. */
function fieldFor(fault: Fault): HTMLElement | undefined {
  const parts = [...byId("form").querySelectorAll<HTMLElement>("[data-path]")];
  const fields = new Map(parts.map((part) => [part.dataset.path, part]));
  for (let path of pathsOf(fault)) {
    for (let former = ""; path !== former; [former, path] = [path, path.replace(LAST_STEP, "")]) {
      // A search's base is solved on its own, so its paths come without that key.
      const found = fields.get(path) ?? fields.get(`base.${path}`);
      if (found) return found;
    }
  }
  return undefined;
}

export function clearFault(): void {
  document.getElementById(FAULT)?.remove();
  for (const control of document.querySelectorAll("[aria-invalid]")) {
    control.removeAttribute("aria-invalid");
    const others = control.getAttribute("aria-describedby")?.replace(FAULT, "").trim();
    if (others) control.setAttribute("aria-describedby", others);
    else control.removeAttribute("aria-describedby");
  }
}

/** The message that stands on the page. */
export const shownFault = (): string => document.getElementById(FAULT)?.firstChild?.textContent ?? "";

/** Shows the one fault of the problem. If its field has a text with two meanings, it asks which is meant instead. */
export function showFault(fault: Fault): void {
  const isForm = !byId("form").hidden;
  const part = isForm ? fieldFor(fault) : undefined;
  const control = isForm ? part?.querySelector<HTMLElement>(":scope > .controls > *") : byId("text");
  const question = questionAbout(control);
  const [owner, message] = [part ?? byId(isForm ? "form" : "json"), question?.message ?? fault.message];
  // A new note would be read out again, and lose the focus.
  if (document.getElementById(FAULT)?.parentElement === owner && shownFault() === message) return;
  clearFault();
  const answers = question && make("div", { class: "buttons" }, ...question.buttons);
  const note = make("div", { id: FAULT, class: FAULT, role: "alert", tabindex: "-1" }, message, answers);
  if (control) owner.append(note);
  else if (part) part.firstElementChild?.after(note);
  else owner.prepend(note);
  control?.setAttribute("aria-invalid", "true");
  control?.setAttribute("aria-describedby", `${FAULT} ${control.getAttribute("aria-describedby") ?? ""}`.trim());
  // The field that is being typed in may be the last thing on the screen.
  if (isForm && control === document.activeElement) note.scrollIntoView({ block: "nearest" });
}

/** Scrolls to the fault, and gives the focus to the control in which to mend it. */
export function revealFault(): void {
  const note = document.getElementById(FAULT);
  (document.querySelector<HTMLElement>("[aria-invalid]") ?? note)?.focus();
  note?.scrollIntoView({ block: "nearest" });
}
