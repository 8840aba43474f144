import { type Document, isAlias, isCollection, isNode, isPair, LineCounter, parseDocument, type YAMLError } from "yaml";
import { OseenError } from "../errors.js";
import { show } from "../wording.js";
import { checkFileSize, LARGEST_TEXT } from "./size.js";

/** Values in a document once its aliases are written out: about as many as its largest file could hold without them. */
const MOST_VALUES = 5e6;

/**
 * Parses YAML, and so JSON too. `lineAt` turns a node's offset into its line, counted from 1.
 *
 * @throws {OseenError} `BAD_FILE` with the line of the first syntax error or repeated key.
 */
export function parseYaml(
  text: string,
  format: "YAML" | "JSON" = "YAML",
): { document: Document; lineAt: (offset: number) => number } {
  checkFileSize(
    text.length,
    LARGEST_TEXT,
    "Write it as plain JSON, or keep its tables and meshes in files of their own.",
  );
  const lineCounter = new LineCounter();
  // YAML forbids indenting with tabs. Where no line is indented with spaces, it is clear what they mean.
  const indented = /^ +\S/m.test(text) ? text : text.replace(/^\t+/gm, (tabs) => "  ".repeat(tabs.length));
  const document = parseDocument(indented, { lineCounter, prettyErrors: false, merge: true, logLevel: "error" });
  const lineAt = (offset: number) => lineCounter.linePos(offset).line;
  const [error] = document.errors;
  if (error) {
    const line = lineAt(Math.min(error.pos[0], text.trimEnd().length));
    const content = show(text.split("\n")[line - 1]?.trim());
    throw new OseenError("BAD_FILE", `Line ${line}, ${content}, is not valid ${format}. ${explain(error, format)}.`);
  }
  return { document, lineAt };
}

/**
 * Refuses aliases that multiply one another, as ten lines can do to a billion values. The parser's own guard counts the
 * uses of an anchor instead, and so stops a stack of a hundred equal layers.
 *
 * @throws {OseenError} `TOO_LARGE`
 */
export function checkExpansion({ contents }: Document): void {
  const anchored = new Map<string, number>();
  function count(node: unknown): number {
    if (isPair(node)) return count(node.key) + count(node.value);
    if (isAlias(node)) return anchored.get(node.source) ?? 1;
    const values = isCollection(node) ? node.items.reduce<number>((sum, item) => sum + count(item), 1) : 1;
    if (isNode(node) && node.anchor) anchored.set(node.anchor, values);
    return values;
  }
  if (count(contents) <= MOST_VALUES) return;
  const fault = `With its aliases written out, the file has more than ${MOST_VALUES} values.`;
  throw new OseenError(
    "TOO_LARGE",
    `${fault} Use fewer aliases of aliases, and keep long tables in files of their own.`,
  );
}

function explain({ code, message }: YAMLError, format: "YAML" | "JSON"): string {
  if (code === "DUPLICATE_KEY") return "A key is repeated: keep one";
  if (code === "TAB_AS_INDENT") return "Tabs and spaces are mixed: indent every line with spaces";
  if (code === "MULTIPLE_DOCS") return "A file may hold only one document";
  // The parser's own messages speak of YAML's grammar.
  return format === "JSON" ? "Check the commas, quotes and brackets up to there" : message;
}
