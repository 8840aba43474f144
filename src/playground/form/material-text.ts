/** The ways in which people type a material that is not a name or a file. */
import { numberMeanings } from "./numerals.js";
import { answerOf, anything, type Reading } from "./text.js";

const COMPLEX = /^([+−-]?[\d.,]+)\s*[+−-]\s*(?:([\d.,]+)\s*[ij]|[ij]\s*([\d.,]+))$/;
const WITHOUT_BRACES = /^(n|k|eps|mu)\s*[:=]/;

/** "2+0.5i" may be an index or a permittivity. Its sign is only a time convention, so the imaginary part is loss. */
function complexMeanings(text: string): object[] {
  const [, real = "", before, after] = COMPLEX.exec(text) ?? [];
  return numberMeanings(real).flatMap((re) =>
    numberMeanings(before ?? after ?? "").flatMap((loss) => [
      ...(re >= 0 ? [{ n: re, k: loss }] : []),
      { eps: [re, loss] },
    ]),
  );
}

export function readMaterialText(text: string): Reading {
  const complex = complexMeanings(text);
  if (complex.length > 1) return { value: text, answers: complex.map(answerOf) };
  if (complex.length === 1) return { value: complex[0], understood: anything.write(complex[0]) };
  if (!text.startsWith("{") && !WITHOUT_BRACES.test(text)) return anything.read(text);
  // The geometry's legend writes "n = 2, k = 0.5", so that is read too.
  const pairs = text.includes('"') ? text : text.replaceAll("=", ":").replace(/(?<=[\d\]])[\s,;]+(?=\w+\s*:)/g, ", ");
  const reading = anything.read(text.startsWith("{") ? pairs : `{${pairs}}`);
  return typeof reading.value === "string" ? { ...reading, value: text } : reading;
}
