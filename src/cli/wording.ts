/** Messages are written for programs. Here their remedies become those of the command and of problem files. */

/** What stands in quotes is the user's own text, and is left as it is. */
const TRANSLATIONS: [RegExp, string][] = [
  [/memoryLimit or threads with configure/g, "--memory-limit or --threads"],
  [/(?<!")\bmemoryLimit\b( with configure)?/g, "--memory-limit"],
  [/^threads is/g, "--threads is"],
  [/(?<!")\boptions\.unit\b/g, "unit"],
  [/use readMesh/g, "give that as mesh: { file, unit }"],
  [/the value of await readMesh\(bytes, \{ unit \}\)/g, "{ file, unit }"],
  [/the value of readMaterial/g, "{ file }"],
];

export const forCommand = (message: string): string =>
  TRANSLATIONS.reduce((text, [pattern, replacement]) => text.replace(pattern, replacement), message);
