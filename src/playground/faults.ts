/** Puts the message of an error beside the field that it speaks of. */
import { byId, make } from "./page.js";

const FAULT = "fault";
/** A path as messages write it: particles[0].radius, or regions["my core"]. */
const PATH = /[A-Za-z_]\w*(?:\.\w+|\[(?:\d+|"(?:[^"\\]|\\.)*")\])*/g;
const LAST_STEP = /(?:\.\w+|\[(?:\d+|"(?:[^"\\]|\\.)*")\])$/;

/** The field of the first path in the fault that the form has, or of the nearest part that holds it. */
function fieldFor(message: string): HTMLElement | undefined {
  const parts = [...byId("form").querySelectorAll<HTMLElement>("[data-path]")];
  const fields = new Map(parts.map((part) => [part.dataset.path, part]));
  const unknown = /^(.*) has the unknown key "(\w+)"/.exec(message);
  const owner = unknown?.[1]?.startsWith("The ") ? "" : `${unknown?.[1]}.`;
  // Later sentences give remedies, and name settings that are not at fault.
  const [fault = ""] = message.split(/\. (?=[A-Z])/);
  for (let path of [...(unknown ? [owner + unknown[2]] : []), ...(fault.match(PATH) ?? [])]) {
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

/** Shows the one fault of the problem, and gives the element that should have the focus to mend it. */
export function showFault(message: string): HTMLElement {
  const isForm = !byId("form").hidden;
  const part = isForm ? fieldFor(message) : undefined;
  const control = isForm ? part?.querySelector<HTMLElement>(":scope > .controls > *") : byId("text");
  const [owner, former] = [part ?? byId(isForm ? "form" : "json"), document.getElementById(FAULT)];
  // A new note would be read out again, and lose the focus.
  if (former?.parentElement === owner && former.textContent === message) return control ?? former;
  clearFault();
  const note = make("p", { id: FAULT, class: FAULT, role: "alert", tabindex: "-1" }, message);
  if (control) owner.append(note);
  else if (part) part.firstElementChild?.after(note);
  else owner.prepend(note);
  control?.setAttribute("aria-invalid", "true");
  control?.setAttribute("aria-describedby", `${FAULT} ${control.getAttribute("aria-describedby") ?? ""}`.trim());
  return control ?? note;
}
