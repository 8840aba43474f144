/**
 * The numbers that a typed text can mean. A comma between digits is a decimal mark in much of the world, and elsewhere
 * groups thousands or parts a list. Each convention is tried on the whole text, and each one that fits gives a meaning.
 */

/** The number that a word spells in one convention, if it spells one. */
export type Convention = (word: string) => number | undefined;

const PLAIN = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const DECIMAL_COMMA = /^[+-]?(\d+|[1-9]\d{0,2}([.\s]\d{3})+),\d+(e[+-]?\d+)?$/i;
const THOUSANDS = /^[+-]?[1-9]\d{0,2}([,\s]\d{3})+(\.\d+)?$/;

const withHyphens = (text: string): string => text.replaceAll("−", "-");

export const plainNumber: Convention = (word) => {
  const plain = withHyphens(word);
  return PLAIN.test(plain) && Number.isFinite(Number(plain)) ? Number(plain) : undefined;
};

const withDecimalComma: Convention = (word) =>
  plainNumber(DECIMAL_COMMA.test(withHyphens(word)) ? word.replace(/[.\s]/g, "").replace(",", ".") : word);

const withThousands: Convention = (word) =>
  plainNumber(THOUSANDS.test(withHyphens(word)) ? word.replace(/[,\s]/g, "") : word);

export const conventions: Convention[] = [withDecimalComma, withThousands];

/** Without repeats, and without the gaps that conventions leave where they do not fit. */
export function distinct<Value>(values: (Value | undefined)[]): Value[] {
  const given = values.filter((value) => value !== undefined);
  return [...new Map(given.map((value) => [JSON.stringify(value), value])).values()];
}

/** "1,33" gives 1.33, and "1,550" gives 1.55 and 1550. */
export const numberMeanings = (text: string): number[] => distinct(conventions.map((read) => read(text)));

function allRead(words: string[], convention: Convention): number[] | undefined {
  const values = words.flatMap((word) => word.trim() || []).map(convention);
  return values.includes(undefined) ? undefined : (values as number[]);
}

/** The items of a list in which every comma, space and semicolon parts two of them. */
export const separateWords = (text: string): string[] => text.split(/[\s,;[\]]+/).filter(Boolean);

/** "632,8" gives [632.8] and [632, 8]. */
export function listMeanings(text: string): number[][] {
  // Brackets make it JSON, in which a comma has one meaning.
  if (text.startsWith("[")) return distinct([allRead(separateWords(text), plainNumber)]);
  // Nobody starts an item with a zero, as in "1,05", or parts one list by both semicolons and commas.
  const isJoined = /\d[,\s]0\d/.test(text) || (/;\s*\S/.test(text) && /\d,\d/.test(text));
  const separate = isJoined ? undefined : allRead(separateWords(text), plainNumber);
  // "400 500 600" is three numbers, and not four hundred million.
  const isListOfHundreds = separate !== undefined && /(?<![\d.])\d{3}[,\s]\d{3}/.test(text);
  const fitting = isListOfHundreds ? [withDecimalComma] : conventions;
  // A space parts two items, or groups the thousands of one.
  const wordings = [text.split(/;|\s(?!0\d)|,(?!\d)/), text.split(/;|,(?!\d)/)];
  return distinct([...fitting.flatMap((convention) => wordings.map((words) => allRead(words, convention))), separate]);
}
