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

/** What else people call a material, besides its substance. Letter case, spaces and hyphens do not count. */
const OTHER_NAMES: Partial<Record<BuiltInName, string[]>> = {
  Al: ["aluminum"],
  Cr: ["chrome"],
  Si: ["c-Si", "crystalline silicon"],
  MAPbI3: ["perovskite", "CH3NH3PbI3", "MAPI"],
  SiO2: ["fused silica", "fused quartz", "quartz", "silicon dioxide"],
  Si3N4: ["SiN", "SiNx"],
  TiO2: ["titania"],
  water: ["H2O"],
  ethanol: ["EtOH", "C2H5OH", "C2H6O", "alcohol"],
  glass: ["BK7", "N-BK7", "crown glass", "soda-lime", "soda-lime glass"],
  sapphire: ["Al2O3", "alumina", "corundum", "aluminium oxide", "aluminum oxide"],
  MgF2: ["magnesium fluoride"],
  PMMA: ["acrylic", "Plexiglas", "Perspex"],
  polystyrene: ["PS"],
  PDMS: ["silicone"],
};

const squeezed = (name: string): string =>
  name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s()_-]/g, "");

/** ` Did you mean "Au"?` for "gold" or "AU", with its leading space, or nothing. */
export function nameHint(word: string): string {
  const wanted = squeezed(word);
  if (wanted === "vacuum") return " Vacuum is the index 1.";
  const spellings = (name: BuiltInName): string[] =>
    [name, builtInData[name].substance, ...(OTHER_NAMES[name] ?? [])].map(squeezed);
  const meaning = (spelling: string | undefined): BuiltInName | undefined =>
    builtInNames.find((name) => spellings(name).some((own) => own === spelling));
  // One letter turns a formula into another substance, as Fe into Ge, so slips are looked for only in longer words.
  const longSpellings = builtInNames.flatMap(spellings).filter((spelling) => /^\D{4,}$/.test(spelling));
  const slip =
    wanted.length > 2 ? (nearest(wanted, builtInNames) ?? meaning(nearest(wanted, longSpellings))) : undefined;
  const guess = meaning(wanted) ?? slip;
  return guess ? ` Did you mean "${guess}"?` : "";
}
