/** Text that plots share. */
import { asTyped } from "../wording.js";

export function tickText(value: number): string {
  const size = Math.abs(value);
  return size !== 0 && (size < 1e-3 || size >= 1e6) ? Number(asTyped(value)).toExponential() : asTyped(value, 8);
}

/** How every axis is labelled. */
export const AXIS = { labelAnchor: "center", labelArrow: "none", tickFormat: tickText } as const;

/** `text` on one line of about `room` characters, without those that XML forbids. */
export function printable(text: string, room: number): string {
  const characters = [...text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, " ")];
  return characters.length > room ? `${characters.slice(0, room - 1).join("")}…` : characters.join("");
}

/** A title, and where or when its figure is. */
export const titleAt = (title: string | undefined, place: string): string =>
  `${title ? `${printable(title, 32)}, at` : "At"} ${place}`;

/** A label with its unit in brackets, if it has one. */
export const withUnit = (name: string, unit: string | undefined): string => (unit ? `${name} (${unit})` : name);
