/** Puts the materials of a drop into the problem, with n and k from two files where they come so. */
import { isRecord } from "../../check.js";
import type { Path } from "../../errors.js";
import { pathText, show } from "../../wording.js";
import { type Data, type Draft, lastName } from "../draft.js";
import type { MaterialContent } from "./contents.js";
import { areNamedAsPair, usesOf } from "./names.js";
import { emptyMaterial, isWithin, mainMaterial, materialsOf, setAt } from "./placement.js";

/** A material file under the name that the page has given it. */
export type Stored = MaterialContent & { ownName: string };

/** The file of a material, or its two files. A file of k may still lack its partner. */
type Source = { n: Stored; k?: Stored | undefined } | { n?: undefined; k: Stored };

/** The only file of n and the only file of k belong together. Among more, their names tell. */
function paired(files: Stored[]): Source[] {
  const [indices, losses] = (["n", "k"] as const).map((part) => files.filter(({ holds }) => holds === part)) as [
    Stored[],
    Stored[],
  ];
  const isOnlyPair = indices.length === 1 && losses.length === 1;
  const lossOf = (n: Stored): Stored | undefined =>
    n.holds === "n" ? losses.find((k) => isOnlyPair || areNamedAsPair(n.ownName, k.ownName)) : undefined;
  const sources = files.filter(({ holds }) => holds !== "k").map((n) => ({ n, k: lossOf(n) }));
  return [...sources, ...losses.filter((k) => !sources.some((source) => source.k === k)).map((k) => ({ k }))];
}

/** A file of k joins the file of n that it falls on, or else the one that is named like it. */
function placeLoss(data: Data, k: string, aim: Path | undefined): string {
  const notices = materialsOf(data).flatMap(({ path, item }) => {
    const file = isRecord(item) ? item.file : undefined;
    const n = isRecord(file) ? file.n : file;
    if (typeof n !== "string") return [];
    if (!(aim ? pathText(path) === pathText(aim) : areNamedAsPair(lastName(n), k))) return [];
    setAt(data, [...path, "file"], { n, k });
    return [`${show(k)} now gives k for ${pathText(path)}, whose n is in ${show(n)}.`];
  });
  return (
    notices.join(" ") || `${show(k)} gives k alone, so no material has changed. Drop it together with the file of n.`
  );
}

/** Changes `data`, and says how. `aim` is the material that the drop fell on. */
export function placeMaterials(data: Data, files: Draft["files"], dropped: Stored[], aim: Path | undefined): string[] {
  return paired(dropped).map(({ n, k }, i) => {
    if (!n) return placeLoss(data, k.name, i === 0 ? aim : undefined);
    // A namesake of a file in use may be meant for any field, and so may a drop's second material.
    const mayReplace = i === 0 && usesOf(data, n.ownName).length === 0;
    const place = (i === 0 ? aim : undefined) ?? emptyMaterial(data) ?? (mayReplace ? mainMaterial(data) : undefined);
    // Its file of k may have come first.
    const isPartner = (name: string): boolean =>
      n.holds === "n" &&
      areNamedAsPair(n.name, name) &&
      usesOf(data, name).every((use) => place && isWithin(use, place));
    const loss = k?.name ?? [...files.keys()].find(isPartner);
    const subject = loss ? `${show(n.name)} with k from ${show(loss)}` : show(n.name);
    if (!place) return `${subject} is kept, and has replaced nothing. Every material field offers it.`;
    setAt(data, place, { file: loss ? { n: n.name, k: loss } : n.name });
    return `${subject} is now ${pathText(place)}. Every material field offers it.`;
  });
}
