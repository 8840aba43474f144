/** What the words in a table's header mean. */
import type { SpectralUnit } from "../units.js";
import type { Column } from "./rows.js";

/** Patterns for whole words, tried in this order. */
const UNIT_WORDS: [SpectralUnit, RegExp][] = [
  ["1/cm", /1\/cm|cm\^?[-−⁻][1¹]/],
  ["nm", /nm|nano[ -]?m(et(er|re)s?)?/],
  ["um", /([uµμ]|mu|micro)[\s$}{-]*m|microns?|micro[ -]?met(er|re)s?/],
  ["eV", /ev/],
  ["angstrom", /å|[aå]ngstr[oö]ms?/],
  ["m", /m|met(er|re)s?/],
  ["THz", /thz|terahertz/],
];

/** The two letters mu, after a spreadsheet has read their UTF-8 as Windows-1252. */
const GARBLED_MU = /Âµ|Î¼/giu;

/** The K of "n (300 K)", "T (K)" or "1/K", with what shows that it is no k. That of "Sample 3 k" is one. */
const KELVIN =
  /(?:(?:^|[([=@]|(?<=(?<!\p{L})(?:[nk]|at|index|coefficient))[ _,]) ?\d[\d.,]* ?°?|(?<!\p{L})t(?:emp\p{L}*)? ?[([/]|1\/)k(?!\p{L})/gu;

/** A factor, as in "k (×1000)", "1e3 k" or "10^-6 m". */
const SCALED =
  /(?:[*×·]|(?<!\p{L})x) ?\d|\d ?[*×·]|(?<![\d-])10 ?(?:\^|[-−⁻]\d|[⁻²³⁴-⁹])|\d\.?e[-+]?\d|\/ ?10|(?<!\d ?)%/iu;

/** A power, a logarithm or an offset, as in "n²", "log10(k)" or "n - 1". */
const TRANSFORMED = /\^|\*\*|²|squared|ppm|(?<!\p{L})(?:(?:log|ln|lg|sqrt|delta)\d*[ _(]+[nk]|n ?[-−] ?1(?!\d))/iu;

/** Chemists' extinction coefficient is per length, and k has no unit. */
const PER_LENGTH = /\/ ?\(?(?:[cmnuµμ]?m|mol)(?!\p{L})|m ?[-−⁻][1¹]/iu;

const PERMITTIVITY = /eps(ilon)?|ε|permittivity|dielectric/;
const IMAGINARY = /im|imag(inary)?/;
const PART = new RegExp(`re|real|${IMAGINARY.source}`);
const ONLY_PART = new RegExp(`^(${PART.source})$`, "i");

function hasWord(text: string, word: RegExp): boolean {
  return new RegExp(`(?<![\\p{L}?\ufffd])(${word.source})(?!\\p{L})`, "iu").test(text);
}

/** The unit in a heading such as "Wavelength (nm)", "wl_um" or "E/eV". */
export function unitIn(heading: string): SpectralUnit | undefined {
  const words = heading.replace(GARBLED_MU, "µ").replace(/(?<=[a-z]{2})(?=(Nm|Um|Ev)\b)/g, " ");
  return UNIT_WORDS.find(([, word]) => hasWord(words, word))?.[0];
}

/** What a heading says its column holds. */
export function columnFor(heading: string): Column {
  const text = heading.toLowerCase().replace(KELVIN, " ");
  if (hasWord(text, PERMITTIVITY) || hasWord(text, /err(or)?|uncertainty|std|sigma|δ|group/)) return "ignored";
  if (hasWord(text, /k|κ|kappa|extinction/)) return "k";
  // Without the name of the index, a real or imaginary part may as well be the permittivity's.
  if (hasWord(text, /n|ñ|index|ri/)) return hasWord(text, IMAGINARY) ? "k" : "n";
  const isAxis = hasWord(text, /wl|wvl|wave(length|number)?s?|lambda|lam|λ|energy|freq(uency)?/);
  // "alpha (1/cm)" and "depth (µm)" have a unit too, so the first such column wins.
  return isAxis || unitIn(heading) ? "wavelength" : "ignored";
}

/** "eps1", "ε″", "Re(epsilon)", "epsr_im", "e2", "<e1>", "e'", "Im(e)" or "dielectric function". */
const NAMES_PERMITTIVITY =
  /(?<!\p{L})(?:eps(?:ilon)?(?:r|i|re|im|real|imag)?|[εϵ][ri]?|permittivity|dielectric|e_?[ri]|e(?=_?[12](?!\d)|['′″"’])|(?:re|im)\p{L}*[ (_]+e)(?!\p{L})/iu;
const NAMES_IMAGINARY_PART =
  /(?<![\d.])[2₂](?![\d.])|''|′′|’’|[″"]|(?<!\p{L})(?:eps(?:ilon)?|[εϵe])?(?:i|im|imag(?:inary)?|loss)(?!\p{L})/iu;

/** Whether a heading, or one word of it, names the permittivity itself and not its error or its loss tangent. */
export const namesPermittivity = (heading: string): boolean =>
  NAMES_PERMITTIVITY.test(heading) && !hasWord(heading, /err(or)?|uncertainty|std|sigma|δ|tan(gent)?/);

/** What each column of a header holds. The two parts of the permittivity count only together, and only without n or k. */
export function columnsFor(headings: string[]): Column[] {
  const columns = headings.map(columnFor);
  if (columns.includes("n") && columns.includes("k")) return columns;
  const withParts = headings.map((heading, i): Column => {
    const column = columns[i] as Column;
    if (column === "wavelength") return column;
    if (!namesPermittivity(heading)) return "ignored";
    return NAMES_IMAGINARY_PART.test(heading) ? "eps2" : "eps1";
  });
  return withParts.includes("eps1") && withParts.includes("eps2") ? withParts : columns;
}

/** Whether a heading is that of a permittivity, or of a part of some complex number. */
export const mayBePermittivity = (heading: string): boolean =>
  [PERMITTIVITY, PART, /eps\p{L}*|e[12]/u].some((word) => hasWord(heading, word));

/** Whether a heading says that its numbers are not the plain wavelength, n or k, but derived from it. */
export function isDerived(heading: string, column: Column): boolean {
  if (column === "ignored") return false;
  return SCALED.test(heading) || (column !== "wavelength" && (TRANSFORMED.test(heading) || PER_LENGTH.test(heading)));
}

/** Splits a header that has only spaces between its headings, keeping "Wavelength (nm)" and "Photon energy" whole. */
export function splitHeadings(header: string): string[] {
  const headings: string[] = [];
  for (const word of header.match(/"[^"]*"|[^\s([]*[([][^()[\]]*[)\]]\S*|\S+/g) ?? []) {
    const last = headings.at(-1);
    const continues =
      last !== undefined &&
      (/^[([/]|^(in|\/|coeff\w*\.?)$/i.test(word) ||
        /^(photon|vacuum|refractive)$/i.test(last) ||
        (ONLY_PART.test(last) && (columnFor(word) === "n" || namesPermittivity(word))) ||
        (columnFor(word) !== "ignored" && columnFor(word) === columnFor(last) && !unitIn(last)));
    if (continues) headings[headings.length - 1] = `${last} ${word}`;
    else headings.push(word);
  }
  return headings;
}
