import type { z } from "zod";

/**
 * Makes `schema` check an object only once in each parse, however many places name it. All of them get the same copy.
 *
 * What is remembered belongs to zod's context of that parse, so an object that has changed by the next call is checked
 * again. zod has no public hook for this: a pipe or a custom schema would hide the keys from messages and the reference.
 */
export function checkOncePerParse(schema: z.ZodType): void {
  const copiesByParse = new WeakMap<object, Map<unknown, unknown>>();
  const { run } = schema._zod;
  schema._zod.run = (payload, context) => {
    const input = payload.value;
    const copies = copiesByParse.get(context);
    if (copies?.has(input)) return Object.assign(payload, { value: copies.get(input) });
    const result = run(payload, context);
    if (!(result instanceof Promise) && result.issues.length === 0) {
      copiesByParse.set(context, (copies ?? new Map()).set(input, result.value));
    }
    return result;
  };
}
