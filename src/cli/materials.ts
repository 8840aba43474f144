import { existsSync } from "node:fs";
import { invalid, OseenError } from "../errors.js";
import { type OpenFile, openMaterial } from "../jobs/problem-file.js";
import type { FileReference } from "../jobs/references.js";
import { builtInDataset, builtInMaterials, builtInNames, nameHint } from "../materials/built-in.js";
import { type Dataset, datasetRange } from "../materials/dataset.js";
import { refractiveIndex } from "../materials/refractive-index.js";
import type { SpectralUnit } from "../materials/units.js";
import { alignCells, textTable } from "../output/table.js";
import { listed, rounded, show } from "../wording.js";
import { parseFile } from "./files.js";

const FORMULA_SAMPLES = 40;

/** What `oseen materials` prints: the list of built-in materials, or the source and the data of one, or of a file. */
export function materialsText(name?: string, kFile?: string, unit?: SpectralUnit): string {
  const materials = builtInMaterials();
  const material = kFile === undefined ? materials.find((candidate) => candidate.name === name) : undefined;
  if (unit !== undefined && (name === undefined || material)) {
    throw invalid("--unit is the unit of a file's wavelengths, but no file is named. Leave it out.");
  }
  if (name === undefined) {
    const rows = materials.map(({ name, substance, range, authors }) => [name, substance, span(range), authors]);
    return alignCells([["name", "substance", "range (nm)", "data"], ...rows], "left");
  }
  if (material) return describe(`${name}: ${material.substance}`, builtInDataset(material.name), material.licence);
  if (kFile !== undefined) return describe(`${name} and ${kFile}`, readFiles({ file: { n: name, k: kFile }, unit }));
  if (existsSync(name) || /[./\\]/.test(name)) return describe(name, readFiles({ file: name, unit }));
  throw invalid(
    `${show(name)} is not a built-in material, nor a file.${nameHint(name)} The names are ${listed(builtInNames, "and")}.`,
  );
}

function readFiles(reference: FileReference): Dataset {
  const open: OpenFile = (label) => parseFile(label, (bytes) => ({ bytes, label }), "Check the path.");
  try {
    return openMaterial(reference, [], open);
  } catch (cause) {
    if (!(cause instanceof OseenError)) throw cause;
    // Here the option is a flag, and two files are two arguments.
    const message = cause.message.replaceAll("the option unit", "--unit").replace("{ n, k }", "N_FILE K_FILE");
    throw new OseenError(cause.code, message, { cause });
  }
}

function span([shortest, longest]: [number, number]): string {
  return `${rounded(shortest, 7)} to ${rounded(longest, 7)}`;
}

/** The facts are comments, so that the whole text is a table that `readMaterial` reads. */
function describe(title: string, dataset: Dataset, licence?: string): string {
  const wavelengths = printedWavelengths(dataset);
  const { n, k } = refractiveIndex(dataset, wavelengths);
  const format = (value: number): string => rounded(value, 10);
  const columns = [
    { name: "wavelength", unit: "nm", values: wavelengths, format },
    { name: "n", values: n, format },
    { name: "k", values: k, format },
  ];
  const facts = [
    `${title}, ${span(datasetRange(dataset))} nm${"formula" in dataset.n ? " (samples of a dispersion formula)" : ""}`,
    dataset.reference,
    licence && `Licence: ${licence}`,
    ...(dataset.notes ?? []).map((note) => `Note: ${note}`),
  ];
  const comments = facts.flatMap((fact) => (fact ? `# ${fact}` : []));
  return [...comments, textTable(columns, [...wavelengths.keys()])].join("\n");
}

/** The rows of n and those of k, where both are known. */
function printedWavelengths(dataset: Dataset): number[] {
  const [shortest, longest] = datasetRange(dataset);
  const ofN = "wavelengths" in dataset.n ? dataset.n.wavelengths : geometricSamples(shortest, longest);
  const all = [...new Set([...ofN, ...(dataset.k?.wavelengths ?? [])])];
  return all.filter((wavelength) => wavelength >= shortest && wavelength <= longest).sort((a, b) => a - b);
}

function geometricSamples(shortest: number, longest: number): number[] {
  const sample = (i: number): number => Math.round(shortest * (longest / shortest) ** (i / (FORMULA_SAMPLES - 1)));
  return Array.from({ length: FORMULA_SAMPLES }, (_, i) => Math.min(Math.max(sample(i), shortest), longest));
}
