/** Pieces that error messages share. */

const LONGEST_VALUE = 60;

/** A value as the user wrote it, cut short if it is long. Safe for any value, cyclic ones included. */
export function show(value: unknown): string {
  const text = spell(value, 2);
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE - 1)}…` : text;
}

function spell(value: unknown, depth: number): string {
  if (typeof value === "string") return JSON.stringify(value.slice(0, LONGEST_VALUE));
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  if (Array.isArray(value)) {
    const items = depth > 0 ? value.slice(0, LONGEST_VALUE).map((item) => spell(item, depth - 1)) : ["…"];
    return `[${items.join(", ")}]`;
  }
  const type = Object.prototype.toString.call(value).slice("[object ".length, -1);
  if (type !== "Object") return `${/^[AEIO]/.test(type) ? "an" : "a"} ${type}`;
  if (depth === 0) return "{…}";
  const entries = Object.entries(value).map(([key, item]) => `${key}: ${spell(item, depth - 1)}`);
  return entries.length > 0 ? `{ ${entries.join(", ")} }` : "{}";
}

/** `value` to so many significant digits, without trailing zeros. */
export function rounded(value: number, digits = 6): string {
  return String(Number(value.toPrecision(digits)));
}

/** A number of more significant digits than this was computed, not typed. */
const MOST_TYPED_DIGITS = 12;

/** A number that the user may have typed keeps all its digits. A computed one, such as 1000 / 3, is rounded. */
export function asTyped(value: number, digits = 6): string {
  // The last digits of a double may hold the round-off of a range or of a change of unit.
  const whole = rounded(value, 15);
  return whole === rounded(value, MOST_TYPED_DIGITS) ? whole : rounded(value, digits);
}

/** Like `asTyped`, with as many more digits as it takes for no two different `values` to read the same. */
export function distinguishing(values: readonly number[], leastDigits = 6): (value: number) => string {
  let digits: number | undefined;
  const fewestDigits = (): number => {
    const distinct = [...new Set(values)];
    const suffice = (count: number): boolean =>
      new Set(distinct.map((it) => rounded(it, count))).size === distinct.length;
    let count = leastDigits;
    while (count < 15 && !suffice(count)) count++;
    return count;
  };
  return (value) => {
    // Many columns are only written to files, and never need the count.
    digits ??= fewestDigits();
    return asTyped(value, digits);
  };
}

/** "a", "a or b", "a, b or c". */
export function listed(words: readonly string[], conjunction: "and" | "or"): string {
  return words.length > 1 ? `${words.slice(0, -1).join(", ")} ${conjunction} ${words.at(-1)}` : words.join("");
}

/** A path as it is written in JavaScript: `particles[0].radius`. */
export function pathText(path: readonly PropertyKey[]): string {
  const steps = path.map((key) => {
    if (typeof key === "number") return `[${key}]`;
    return /^[A-Za-z_]\w*$/.test(String(key)) ? `.${String(key)}` : `[${show(String(key))}]`;
  });
  return steps.join("").replace(/^\./, "");
}

/** The candidate that `word` is most likely a slip for, if any is close. Letter case is ignored. */
export function nearest(word: string, candidates: readonly string[]): string | undefined {
  let best: string | undefined;
  let least = Math.max(1, Math.floor(word.length / 3)) + 1;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - word.length) >= least) continue;
    const distance = editDistance(word.toLowerCase(), candidate.toLowerCase());
    if (distance < least && distance < candidate.length) [best, least] = [candidate, distance];
  }
  return best;
}

/** ` Did you mean "x"?`, with its leading space, or nothing. */
export function didYouMean(word: string, candidates: readonly string[]): string {
  const match = nearest(word, candidates);
  return match === undefined ? "" : ` Did you mean "${match}"?`;
}

/** Insertions, deletions, replacements and swaps of neighbours each count one. */
function editDistance(a: string, b: string): number {
  const width = b.length + 1;
  const table = new Uint32Array((a.length + 1) * width);
  const at = (i: number, j: number) => (i === 0 || j === 0 ? i + j : (table[i * width + j] as number));
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      table[i * width + j] = Math.min(
        at(i - 1, j) + 1,
        at(i, j - 1) + 1,
        at(i - 1, j - 1) + (a[i - 1] === b[j - 1] ? 0 : 1),
        swapped ? at(i - 2, j - 2) + 1 : Number.POSITIVE_INFINITY,
      );
    }
  }
  return at(a.length, b.length);
}
