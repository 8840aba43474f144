/** Values as the lines of text that fields hold. What cannot be read stays text, for the solver to explain. */
import { readData } from "../../text/data.js";
import {
  type Convention,
  conventions,
  distinct,
  listMeanings,
  numberMeanings,
  plainNumber,
  separateWords,
} from "./numerals.js";

/** One of the meanings of a text: what to call it, and a text that has this meaning alone. */
export interface Answer {
  label: string;
  text: string;
}

export interface Reading {
  /** While the meaning is open this holds the text, which the solver refuses and a reload keeps. */
  value: unknown;
  /** How the text was understood, where the user might expect otherwise. */
  understood?: string | undefined;
  /** The meanings among which the user must choose. */
  answers?: Answer[] | undefined;
}

export interface Notation {
  write(value: unknown): string;
  read(text: string): Reading;
}

const QUOTED = /"(?:\\.|[^"\\])*"|'[^']*'/.source;
/** The colon after a key, with the value if that is a number with a comma in it. Quoted text is matched to skip it. */
const AFTER_KEY = new RegExp(`${QUOTED}|:\\s*([+-]?[\\d.]+(?:,\\d[\\d.]*)+(?:e[+-]?\\d+)?)?`, "gi");

/** JSON as people type it, such as {n:2,k:0,5}. YAML reads that once each colon has a space after it. */
function readStructure(text: string, convention: Convention): unknown {
  let fits = true;
  const spaced = text.replace(AFTER_KEY, (match, numeral: string | undefined) => {
    if (!match.startsWith(":")) return match;
    const value = numeral === undefined ? "" : convention(numeral);
    fits &&= value !== undefined;
    return `: ${value}`;
  });
  try {
    return fits ? JSON.parse(JSON.stringify(readData(spaced, "YAML"))) : undefined;
  } catch {
    return undefined;
  }
}

function writeAny(value: unknown): string {
  if (value === undefined || value === null) return "";
  if (typeof value === "string") return value;
  // 1e-5 is easier to read than 0.00001.
  const isTiny = typeof value === "number" && value !== 0 && Math.abs(value) < 1e-3;
  return isTiny ? value.toExponential() : JSON.stringify(value);
}

export const answerOf = (value: unknown): Answer => ({ label: writeAny(value), text: writeAny(value) });

function readAny(text: string): Reading {
  const isStructure = /^[[{]|^(true|false)$/.test(text);
  const meanings = isStructure ? distinct(conventions.map((one) => readStructure(text, one))) : numberMeanings(text);
  if (meanings.length === 0) return { value: text };
  if (meanings.length > 1) return { value: text, answers: meanings.map(answerOf) };
  const written = writeAny(meanings[0]);
  return { value: meanings[0], understood: /\d[,\s]\d/.test(text) && written !== text ? written : undefined };
}

/** A number, a word, or JSON. */
export const anything: Notation = { write: writeAny, read: readAny };

export const words: Notation = { write: writeAny, read: (value) => ({ value }) };

const writeList = (value: unknown): string => (Array.isArray(value) ? value.map(writeAny).join(", ") : writeAny(value));

const countedList = (list: unknown[]): string =>
  `${list.length === 1 ? "one number" : `${list.length} numbers`}: ${writeList(list)}`;

const isOrdered = (list: number[]): boolean =>
  [1, -1].some((sign) => list.every((value, i) => i === 0 || sign * (value - (list[i - 1] as number)) >= 0));

function readList(text: string, length: number | undefined): Reading {
  const all = listMeanings(text);
  const meanings = all.filter((list) => list.length === (length ?? list.length));
  const [first] = meanings;
  const hasBareComma = /\d,\d/.test(text) && !text.startsWith("[");
  const separate = separateWords(text).map((word) => plainNumber(word) ?? word);
  const askAbout = (lists: unknown[][]): Reading => ({
    value: [text],
    answers: lists.map((list) => ({ label: countedList(list), text: writeList(list) })),
  });
  if (meanings.length > 1) return askAbout(meanings);
  if (!first) {
    // Commas that fit no one convention, as in "1,05,2", are likely to mean two things.
    const isMixed = all.length === 0 && hasBareComma && separate.every((item) => typeof item === "number");
    return isMixed ? askAbout([separate]) : { value: all.at(-1) ?? separate };
  }
  // So are those of "632,8,1064", while "400,500,600" rises as a list does.
  if (length === undefined && hasBareComma && first.length === separate.length && !isOrdered(first))
    return askAbout(meanings);
  return { value: first, understood: hasBareComma || first.length < separate.length ? countedList(first) : undefined };
}

/** A list of numbers. A fixed `length`, such as that of a point, settles most doubts about its commas. */
export const numbers = (length?: number): Notation => ({ write: writeList, read: (text) => readList(text, length) });
