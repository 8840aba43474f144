/** What dropped files do to the problem. */

import { messageOf, type Path } from "../../errors.js";
import { problemJson } from "../../output/files.js";
import { solverNamed, solverNames, solvers } from "../../solvers/list.js";
import { show } from "../../wording.js";
import { type Draft, dataOf } from "../draft.js";
import { type Content, contentOf, isSpectrumFile } from "./contents.js";
import { placeMaterials, type Stored } from "./materials.js";
import { withMesh } from "./mesh.js";
import { freeName, usesOf } from "./names.js";
import { isWithin, materialAimedAt, setAt } from "./placement.js";

export interface Intake extends Draft {
  /** What became of each file. */
  notices: string[];
}

/** A file that cannot be read gives its fault in place of its content. */
export const readFiles = (files: File[]): Promise<(Content | string)[]> =>
  Promise.all(files.map((file) => contentOf(file).catch(messageOf)));

/** The draft as the files make it. `target` is the path of the part of the form that they fell on. */
export function withContents(draft: Draft, read: (Content | string)[], target?: Path): Intake {
  const [notices, contents] = [
    read.filter((one) => typeof one === "string"),
    read.filter((one) => typeof one !== "string"),
  ];
  const [problem, ...others] = contents.filter((content) => content.kind === "problem");
  if (problem) notices.push(`${show(problem.name)} is now the problem.`);
  for (const { name } of others) notices.push(`${show(name)} is left out, since the page holds one problem.`);
  const [text, files] = [problem?.text ?? draft.text, new Map(draft.files)];
  const aim = target && !problem ? materialAimedAt(target) : undefined;
  const materials: Stored[] = [];
  let data = dataOf(text);
  const before = JSON.stringify(data);

  for (const content of contents.filter((one) => one.kind !== "problem")) {
    const { name: ownName, bytes } = content;
    const uses = usesOf(data, ownName);
    // The files that come with a problem are those that it names, whatever the page had under their names.
    const name = problem && uses.length > 0 ? ownName : freeName(ownName, bytes, files);
    files.set(name, bytes);
    if (name !== ownName) notices.push(`This page already has another ${show(ownName)}.`);
    const [aimedUse, isAimed] = [aim && uses.find((path) => isWithin(path, aim)), aim && content.kind === "material"];
    if (!data || (name === ownName && (isAimed ? aimedUse : uses.length > 0))) {
      // Its folder goes, so that it is not confused with a file of the same name in another.
      if (data && aimedUse) setAt(data, aimedUse, name);
      notices.push(`${show(name)} has been read.`);
    } else if (solverNamed(data.solver)?.takesData && !isAimed && isSpectrumFile(bytes)) {
      data.data = { file: name };
      notices.push(`${show(name)} is now the data.`);
    } else if (content.kind === "spectrum") {
      const takers = solverNames.filter((one) => solvers[one].takesData).map(show);
      notices.push(
        `${show(name)} is a measured spectrum. Choose the solver ${takers.join(" or ")}, and drop it again.`,
      );
    } else if (content.kind === "material") materials.push({ ...content, name, ownName });
    else if (uses[0]) {
      setAt(data, uses[0], name);
      notices.push(`${show(name)} is now the mesh, with the same unit and regions.`);
    } else {
      data = withMesh(data, { ...content, name });
      notices.push(`${show(name)} is now the mesh. Its unit and its regions' materials are guesses: check them.`);
    }
  }
  if (data) notices.push(...placeMaterials(data, files, materials, aim));
  return { text: JSON.stringify(data) === before ? text : problemJson(data), files, notices };
}
