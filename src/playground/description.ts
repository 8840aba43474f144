/** An example's description tells of that example, and would be false of any problem that is made from it. */
import { isRecord } from "../check.js";
import type { Data } from "./draft.js";

const withSortedKeys = (_: string, value: unknown): unknown =>
  isRecord(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;

const contentOf = ({ version: _, $schema: __, ...content }: Data): string => JSON.stringify(content, withSortedKeys);

/** The data without a description that is left over from an example. One that the user wrote stays. */
export function withoutStaleDescription(data: Data, examples: Data[]): Data {
  const { description, ...rest } = data;
  const source = examples.find((example) => example.description === description);
  return source && contentOf(source) !== contentOf(data) ? rest : data;
}
