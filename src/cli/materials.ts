import { invalid } from "../errors.js";
import {
  type BuiltInMaterial,
  builtInDataset,
  builtInMaterials,
  builtInNames,
  guessName,
} from "../materials/built-in.js";
import { refractiveIndex } from "../materials/refractive-index.js";
import { alignCells, textTable } from "../output/table.js";
import { listed, rounded, show } from "../wording.js";

const FORMULA_SAMPLES = 40;

/** What `oseen materials` prints: the list of built-in materials, or the source and the data of one. */
export function materialsText(name: string | undefined): string {
  const materials = builtInMaterials();
  if (name === undefined) {
    const rows = materials.map(({ name, substance, range, authors }) => [name, substance, span(range), authors]);
    return alignCells([["name", "substance", "range (nm)", "data"], ...rows], "left");
  }
  const material = materials.find((candidate) => candidate.name === name);
  if (material) return describe(material);
  const guess = guessName(name);
  throw invalid(
    `${show(name)} is not a built-in material.${guess ? ` Did you mean "${guess}"?` : ""} ` +
      `The names are ${listed(builtInNames, "and")}.`,
  );
}

function span([shortest, longest]: [number, number]): string {
  return `${rounded(shortest, 7)} to ${rounded(longest, 7)}`;
}

/** The facts are comments, so that the whole text is a table that `readMaterial` reads. */
function describe({ name, substance, range, reference, licence }: BuiltInMaterial): string {
  const curve = builtInDataset(name).n;
  const wavelengths = "wavelengths" in curve ? curve.wavelengths : geometricSamples(range);
  const { n, k } = refractiveIndex(name, wavelengths);
  const format = (value: number) => rounded(value, 10);
  const columns = [
    { name: "wavelength", unit: "nm", values: wavelengths, format },
    { name: "n", values: n, format },
    { name: "k", values: k, format },
  ];
  return [
    `# ${name}: ${substance}, ${span(range)} nm${"formula" in curve ? " (samples of a dispersion formula)" : ""}`,
    `# ${reference}`,
    `# Licence: ${licence}`,
    textTable(columns, [...wavelengths.keys()]),
  ].join("\n");
}

function geometricSamples([shortest, longest]: [number, number]): number[] {
  const sample = (i: number) => Math.round(shortest * (longest / shortest) ** (i / (FORMULA_SAMPLES - 1)));
  return Array.from({ length: FORMULA_SAMPLES }, (_, i) => Math.min(Math.max(sample(i), shortest), longest));
}
