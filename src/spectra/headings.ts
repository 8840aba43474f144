/** What the headings and the titles of an instrument's file say of its columns. */

import { columnFor } from "../materials/formats/headings.js";
import { numberIn } from "../materials/formats/rows.js";
import type { Quantity } from "./schema.js";

export interface Heading {
  holds: Quantity | "wavelength" | "theta" | "other";
  /** Whether it is the standard deviation of that, or of the column before it. */
  isError: boolean;
  isPercent: boolean;
  /** The angle of incidence that it names, in degrees. */
  theta?: number | undefined;
}

const word = (pattern: string, flags = "iu"): RegExp => new RegExp(`(?<!\\p{L})(?:${pattern})(?!\\p{L})`, flags);

/** In the order in which they are tried. */
const NAMES: [Heading["holds"], RegExp][] = [
  ["psi", word("psi|ψ")],
  ["delta", word("del(?:ta)?|δ")],
  ["theta", /^\W*(?:aoi|angle|theta|θ|phi|incidence)/iu],
  ["absorptance", word("absorptance")],
  ["absorbance", word("abs|absorbance|od|optical density")],
  ["transmittance", word("trans|transmittance|transmission")],
  ["reflectance", word("refl|reflectance|reflectivity|reflection")],
  ["extinction", word("ext|extinction")],
  ["scattering", word("sca|scattering")],
  ["absorption", word("absorption")],
  ["absorbance", /^\W*A\W*$/],
  ["transmittance", /^\W*T\W*$/i],
  ["reflectance", /^\W*R\W*$/i],
];
const ERROR = /err(?:or)?s?(?!\p{Ll})|uncertainty|(?<!\p{L})(?:std|stdev|sd|sigma|σ)(?!\p{L})|±/iu;
const ANGLE = /(\d+(?:[.,]\d+)?)/;

/** A function of ψ or Δ, or radians, which would pass as degrees. */
export const isDerivedAngle = (text: string): boolean =>
  /(?:tan|tg|cos|sin)\W*(?:psi|del|ψ|δ)/iu.test(text) ||
  (/psi|del|ψ|δ/iu.test(text) && word("rad(?:ians?)?").test(text));

export function headingOf(text: string): Heading {
  const plain = text.replace(ERROR, " ").replace(/[([]\s*(?:%|a\.? ?u\.?)\s*[)\]]/i, " ");
  const named = NAMES.find(([, pattern]) => pattern.test(plain))?.[0];
  const isAxis = columnFor(text) === "wavelength" && (!named || /wave|energy|lambda|λ/i.test(text));
  const holds = isAxis ? "wavelength" : (named ?? "other");
  const hasAngle = holds === "psi" || holds === "delta" || /\d\s*(?:°|deg)/i.test(text);
  const theta = hasAngle ? numberIn(ANGLE.exec(text)?.[1] ?? "") : Number.NaN;
  return {
    holds,
    isError: ERROR.test(text),
    isPercent: /%|percent/i.test(text),
    theta: theta < 90 ? theta : undefined,
  };
}

/** The heading that a line such as "YUNITS ABSORBANCE" or "Y Mode: %T" gives to the values. */
export const valueTitle = (text: string): string | undefined =>
  /^\W*(?:y[ _]?(?:units?|mode|axis|type)|(?:measuring|photometric|data) mode)["\s:=,;]+(.+)/i.exec(text)?.[1];

/** The angle of a line such as "Angle of incidence: 70" or "AOI = 70°". */
export function angleInTitle(text: string): number | undefined {
  const [, angle] = /(?:angle of incidence|incidence angle|\baoi)\b[^\d\n]{0,12}(\d+(?:[.,]\d+)?)/i.exec(text) ?? [];
  return angle === undefined ? undefined : numberIn(angle);
}
