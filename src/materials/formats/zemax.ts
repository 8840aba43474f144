/** A glass catalogue of Zemax has a line NM with the name of each glass, and a line CD with its coefficients. */
import type { FormatReader } from "./format.js";
import { badLine } from "./rows.js";

export const refuseZemaxCatalogue: FormatReader = ({ lines }) => {
  const glass = lines.find(({ words }) => words[0] === "NM");
  if (!glass || !lines.some(({ words, numbers }) => words[0] === "CD" && numbers > 0)) return undefined;
  const remedy = "Take the one glass that you need from refractiveindex.info, which has the makers' catalogues.";
  throw badLine(glass.line, `starts a glass of a Zemax catalogue (AGF), which is not read. ${remedy}`);
};
