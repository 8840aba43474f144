/** The options that the functions of `oseen/plot` share, and their checks. */

import { z } from "zod";
import { check } from "../check.js";
import { invalid } from "../errors.js";
import { chartSheet, type Page, type Sheet } from "./svg.js";

export interface CommonOptions {
  /** Creates the elements. The default is the page's, or in Node one of linkedom's. */
  document?: Document;
  title?: string;
  /** In pixels, at least 280. A chart is this wide. Other figures rearrange themselves if it is less than they need. */
  width?: number | undefined;
}

export interface PlotOptions extends CommonOptions {
  /** In pixels. A chart's default size is 720 by 440. */
  height?: number;
}

/** For checking a result before it is drawn. */
export const valuesSchema = z.array(z.number()).min(1);

export const commonOptions = z.strictObject({
  document: z.unknown().optional(),
  title: z.string().default(""),
  width: z.number().min(280).optional(),
});
export const chartOptions = commonOptions.extend({ height: z.number().min(200).optional() });

function documentOf({ document = globalThis.document }: CommonOptions): Document {
  if (typeof document?.createElementNS === "function") return document;
  throw invalid(
    "There is no document to draw in. Draw in a page or in Node, or pass a DOM document as options.document.",
  );
}

/** Checks the options, and adds the document. */
export function pageOf<Schema extends z.ZodType<object>>(schema: Schema, options: CommonOptions) {
  return { ...check(schema, options, ["options"]), document: documentOf(options) };
}

export function sized({ height, ...page }: Page & { height?: number | undefined }): Sheet {
  const usual = chartSheet(page);
  return { ...usual, height: height ?? usual.height };
}

export const sheetOf = (options: PlotOptions): Sheet => sized(pageOf(chartOptions, options));
