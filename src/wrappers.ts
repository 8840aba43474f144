import { z } from "zod";

/**
 * The schema within a wrapper that makes it optional or read-only, gives its default or converts it. Of a pipe, that is
 * the side which says how a value is written. A schema that wraps nothing gives `undefined`.
 */
export function innerOf(schema: z.core.$ZodType): z.core.$ZodType | undefined {
  if (schema instanceof z.ZodPipe) {
    return schema.in instanceof z.ZodTransform || schema.in instanceof z.ZodCustom ? schema.out : schema.in;
  }
  const { def } = schema._zod;
  return "innerType" in def ? (def.innerType as z.core.$ZodType) : undefined;
}
