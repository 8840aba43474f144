/** The values of options. */
import { InvalidArgumentError } from "commander";

export function parseCount(text: string): number {
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("It must be a whole number, 1 or more.");
}

/** The units are powers of 1024, as Slurm's are. */
export function parseBytes(text: string): number {
  const [, amount, unit = ""] = /^(\d+(?:\.\d+)?) ?([KMGT])?i?B?$/i.exec(text) ?? [];
  const bytes = Number(amount) * 1024 ** (unit ? "KMGT".indexOf(unit.toUpperCase()) + 1 : 0);
  if (bytes >= 2 ** 20) return bytes;
  throw new InvalidArgumentError("It must be 1M or more, written like 500M or 8G.");
}

export function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) < 2 ** 16) return Number(text);
  throw new InvalidArgumentError("It must be a whole number from 0 to 65535.");
}

/** Takes text of that pattern. `form` describes it. */
export const matching = (pattern: RegExp, form: string) => (text: string) => {
  if (pattern.test(text)) return text;
  throw new InvalidArgumentError(`It must be ${form}.`);
};
