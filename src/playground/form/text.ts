/** Values as the lines of text that fields hold. What cannot be read stays text, for the solver to explain. */
import { readData } from "../../text/data.js";

export interface Notation {
  write(value: unknown): string;
  read(text: string): unknown;
}

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

function readNumber(text: string): number | string {
  const plain = text.replace("−", "-");
  return NUMBER.test(plain) && Number.isFinite(Number(plain)) ? Number(plain) : text;
}

function readAny(text: string): unknown {
  if (!/^[[{]|^(true|false)$/.test(text)) return readNumber(text);
  try {
    return JSON.parse(JSON.stringify(readData(text, "YAML")));
  } catch {
    return text;
  }
}

function writeAny(value: unknown): string {
  if (value === undefined || value === null) return "";
  if (typeof value === "string") return value;
  // 1e-5 is easier to read than 0.00001.
  const isTiny = typeof value === "number" && value !== 0 && Math.abs(value) < 1e-3;
  return isTiny ? value.toExponential() : JSON.stringify(value);
}

/** A number, a word, or JSON. */
export const anything: Notation = { write: writeAny, read: readAny };

export const words: Notation = { write: writeAny, read: (text) => text };

export const numbers: Notation = {
  write: (value) => (Array.isArray(value) ? value.map(writeAny).join(", ") : writeAny(value)),
  read: (text) =>
    text
      .split(/[\s,;[\]]+/)
      .filter(Boolean)
      .map(readNumber),
};
