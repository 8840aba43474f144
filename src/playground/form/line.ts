/** A line of text that holds a value. It says how it understood a doubtful text, and asks if there are two ways. */
import { show } from "../../wording.js";
import { button, make } from "../page.js";
import type { Notation, Reading } from "./text.js";

const readings = new WeakMap<Element, Reading>();

/** A blank line stands for no value. */
export function line(
  notation: Notation,
  value: unknown,
  fallback: unknown,
  set: (value: unknown) => void,
): HTMLInputElement {
  const plain = { type: "text", autocomplete: "off", autocapitalize: "off", spellcheck: "false" };
  const input = make("input", { ...plain, placeholder: notation.write(fallback) });
  const echo = make("p", { class: "hint understood", role: "status" });
  const read = (): Reading => (input.value.trim() === "" ? { value: undefined } : notation.read(input.value.trim()));
  input.value = notation.write(value);
  // A question that was left open is asked again when the form is made anew.
  if ([value].flat().some((item) => typeof item === "string")) readings.set(input, read());
  input.oninput = () => {
    const reading = read();
    readings.set(input, reading);
    echo.textContent = `Read as ${reading.understood}`;
    if (reading.understood) input.parentElement?.after(echo);
    else echo.remove();
    set(reading.value);
  };
  return input;
}

export interface Question {
  message: string;
  /** A button for each answer, which writes it into the line. */
  buttons: HTMLElement[];
}

/** What the user must be asked about a control's text, if anything. */
export function questionAbout(control: Element | null | undefined): Question | undefined {
  const answers = control && readings.get(control)?.answers;
  if (!answers || !(control instanceof HTMLInputElement)) return undefined;
  const buttons = answers.map(({ label, text }) =>
    button(label, {}, () => {
      control.value = text;
      control.focus();
      control.dispatchEvent(new Event("input"));
    }),
  );
  const fault = `${control.ariaLabel} is ${show(control.value.trim())}, which can be read in more than one way.`;
  const remedy = control.value.includes(",")
    ? "Choose below, or write it with decimal points, and a space after each comma of a list."
    : "Choose below.";
  return { message: `${fault} ${remedy}`, buttons };
}
