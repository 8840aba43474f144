import { nearest } from "../wording.js";
import { builtInData } from "./built-in-data.js";
import { type Dataset, datasetRange } from "./dataset.js";

/** The name of a material whose data ship with oseen. */
export type BuiltInName = keyof typeof builtInData;

export const builtInNames = Object.keys(builtInData) as BuiltInName[];

/** What a built-in material is and whom to credit for it. */
export interface BuiltInMaterial {
  name: BuiltInName;
  substance: string;
  /** The shortest and the longest wavelength with data, in nm. */
  range: [number, number];
  authors: string;
  reference: string;
  licence: string;
}

/** Describes every material that can be given by name. */
export function builtInMaterials(): BuiltInMaterial[] {
  return builtInNames.map((name) => {
    const { substance, authors, licence, dataset } = builtInData[name];
    return { name, substance, range: datasetRange(dataset), authors, reference: dataset.reference, licence };
  });
}

export function builtInDataset(name: BuiltInName): Dataset {
  return builtInData[name].dataset;
}

/** The name that `word` is likely meant for: "Au" for "gold" or "AU". */
export function guessName(word: string): string | undefined {
  const wanted = word.trim().toLowerCase().replace("aluminum", "aluminium");
  return builtInNames.find((name) => builtInData[name].substance === wanted) ?? nearest(wanted, builtInNames);
}
