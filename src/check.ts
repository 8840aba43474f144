import { z } from "zod";
import { OseenError, type Path } from "./errors.js";
import { didYouMean, listed, pathText, show } from "./wording.js";
import { innerOf } from "./wrappers.js";

type Issue = z.core.$ZodIssue;
type RawIssue = z.core.$ZodRawIssue;

const UNKNOWN_KEY = "has the unknown key";

/**
 * Parses `input`, which is left unchanged, and returns it with the schema's defaults filled in.
 *
 * The message is the path of one fault and then a text about it. A schema's own text continues the sentence if it
 * starts in lower case ("is 0, but ..."), and follows a colon otherwise. `subject` names the input as a whole,
 * or is its path within a larger one.
 *
 * @throws {OseenError} `INVALID_INPUT`
 */
export function check<Schema extends z.ZodType>(
  schema: Schema,
  input: unknown,
  subject: string | Path = "The problem",
): z.output<Schema> {
  const parsed = schema.safeParse(input, { error: describe, reportInput: true });
  if (parsed.success) return parsed.data;
  const issue = mainIssue(parsed.error.issues);
  const path = [...(typeof subject === "string" ? [] : subject), ...issue.path] as Path;
  const joint = /^[a-z]/.test(issue.message) ? " " : ": ";
  const unknown = issue.code === "unrecognized_keys" ? issue.keys.slice(0, 1) : [];
  const message = `${pathText(path) || subject}${joint}${issue.message}`;
  throw new OseenError("INVALID_INPUT", message, { path: [...path, ...unknown] });
}

/** Whether `check` has refused a key, and not a value. */
export const isUnknownKey = ({ path, message }: OseenError): boolean =>
  path !== undefined && message.includes(UNKNOWN_KEY);

/** An unknown key comes first, since a misspelling also causes a missing key. A union is followed into a branch. */
function mainIssue(issues: readonly Issue[]): Issue {
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? (issues[0] as Issue);
  const branch = issue.code === "invalid_union" ? intendedBranch(issue.errors, issue.input) : undefined;
  if (!branch) return issue;
  const inner = mainIssue(branch);
  return { ...inner, path: [...issue.path, ...inner.path] };
}

function intendedBranch(branches: readonly Issue[][], input: unknown): Issue[] | undefined {
  const fits = branches.map((issues) => suitability(issues, input));
  const best = Math.max(0, ...fits);
  const tied = branches.filter((_, i) => fits[i] === best);
  // With no key to go by, only a branch that has no rival was surely meant.
  return best > 0 || tied.length === 1 ? tied[0] : undefined;
}

/** How well `input` suits the branch that found `issues`: -1 for another type, else the keys that the branch knows. */
function suitability(issues: readonly Issue[], input: unknown): number {
  let known = isRecord(input) ? Object.keys(input).length : 0;
  for (const issue of issues) {
    const depth = issue.path.length;
    if (depth === 0 && issue.code === "invalid_type") {
      if (issue.expected !== typeof input && !(issue.expected === "int" && typeof input === "number")) return -1;
      if (issue.expected === "object") return -1;
    }
    if (depth === 0 && issue.code === "invalid_value" && !issue.values.some((v) => typeof v === typeof input))
      return -1;
    if (depth === 0 && issue.code === "invalid_union")
      return Math.max(-1, ...issue.errors.map((e) => suitability(e, input)));
    if (depth === 0 && issue.code === "unrecognized_keys") known -= issue.keys.length;
    // A wrong tag, such as `model`, counts a little against its branch.
    if (depth === 1 && issue.code === "invalid_value") known -= 0.5;
  }
  return Math.max(0, known);
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** The text after the path, for an issue that has none of its own. */
function describe(issue: RawIssue): string {
  const { input, inst } = issue;
  switch (issue.code) {
    case "unrecognized_keys":
      return unknownKey(issue.keys[0] ?? "", inst instanceof z.ZodObject ? Object.keys(inst.shape) : []);
    case "invalid_type":
      return mustBe(input, issue.expected === "int" ? "a whole number" : allowedBy(inst)) + typeRemedy(issue);
    case "invalid_value":
      return notAmong(input, issue.values);
    case "invalid_union":
      if (issue.discriminator !== undefined && isRecord(input) && Array.isArray(issue.options)) {
        return notAmong(input[issue.discriminator], issue.options);
      }
      return mustBe(input, allowedBy(inst));
    case "too_small":
      return outOfBounds(issue, issue.inclusive ? "at least" : "greater than", issue.minimum);
    case "too_big":
      return outOfBounds(issue, issue.inclusive ? "at most" : "less than", issue.maximum);
    case "not_multiple_of":
      return mustBe(input, `a multiple of ${issue.divisor}`);
    default:
      return `is ${show(input)}, which is not allowed here.`;
  }
}

function mustBe(input: unknown, allowed: string): string {
  return input === undefined ? `is missing. It must be ${allowed}.` : `is ${show(input)}, but must be ${allowed}.`;
}

function unknownKey(key: string, allowed: string[]): string {
  const choices = allowed.length > 0 ? ` The keys allowed here are ${listed(allowed, "and")}.` : "";
  return `${UNKNOWN_KEY} ${show(key)}.${didYouMean(key, allowed)}${choices}`;
}

function notAmong(input: unknown, values: readonly unknown[]): string {
  const words = values.filter((value) => typeof value === "string");
  const guess = typeof input === "string" ? didYouMean(input, words) : "";
  return mustBe(input, listed(values.map(show), "or")) + (values.length > 1 ? guess : "");
}

function outOfBounds({ input, inst, exact }: RawIssue, relation: string, bound: number | bigint): string {
  const limit = exact || inst instanceof z.ZodTuple ? `${bound}` : `${relation} ${bound}`;
  if (typeof input === "string") return `is ${show(input)}, but its length must be ${limit}.`;
  if (!Array.isArray(input)) return mustBe(input, limit);
  return `has ${input.length} ${input.length === 1 ? "item" : "items"}, but must have ${limit}.`;
}

function typeRemedy({ input, expected }: { input?: unknown; expected: string }): string {
  if (expected === "number" && typeof input === "string") {
    if (input.trim() !== "" && Number.isFinite(Number(input))) return " Write it without quotes.";
    if (/^-?\d+,\d+$/.test(input)) return " Write it with a decimal point.";
    if (/^-?[\d.]+\s*\p{L}+$/u.test(input)) return " Write the number alone, in the documented unit.";
  }
  if (typeof input === "number" && !Number.isFinite(input)) return " Check the calculation that produced it.";
  if (input instanceof Promise) return " Await it first.";
  if (expected === "array" && isRecord(input)) return " Put a single item in brackets too.";
  return "";
}

/** What a schema accepts, in words. */
function allowedBy(schema: unknown): string {
  if (schema instanceof z.ZodUnion) return listed([...new Set(schema.options.map(allowedBy))], "or");
  const inner = schema instanceof z.ZodType && innerOf(schema);
  if (inner) return allowedBy(inner);
  if (schema instanceof z.ZodEnum) return listed(schema.options.map(show), "or");
  if (schema instanceof z.ZodLiteral) return listed([...schema.values].map(show), "or");
  if (schema instanceof z.ZodObject) return `an object { ${Object.keys(schema.shape).join(", ")} }`;
  if (schema instanceof z.ZodTuple) return `a list of ${schema.def.items.length} items`;
  if (schema instanceof z.ZodArray) return "a list";
  if (schema instanceof z.ZodNumber) return schema.format?.includes("int") ? "a whole number" : "a finite number";
  if (schema instanceof z.ZodBoolean) return "true or false";
  if (schema instanceof z.ZodRecord) return "an object";
  return schema instanceof z.ZodType ? `a ${schema.def.type}` : "of another type";
}
