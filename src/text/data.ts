import { messageOf, OseenError } from "../errors.js";
import { checkExpansion, parseYaml } from "./yaml.js";

/** JSON of more characters is a program's work, and far quicker to read without the checks for people's slips. */
const LONGEST_BY_HAND = 1e6;

/** Blanks out `//` and block comments, which editors allow in JSON. Lines keep their numbers. */
const withoutComments = (json: string): string =>
  json.replace(/"(?:\\.|[^"\\\n])*"|\/\/.*|\/\*[\s\S]*?\*\//g, (part) =>
    part.startsWith('"') ? part : part.replace(/.+/g, " "),
  );

/** JSON is YAML, so one parser serves both, with line numbers and a check for repeated keys. */
export function readData(text: string, format: "JSON" | "YAML"): unknown {
  if (text.length > LONGEST_BY_HAND) {
    try {
      return JSON.parse(text);
    } catch {
      // It is YAML, or has a fault whose line the other parser will give.
    }
  }
  const { document } = parseYaml(/^\s*(\{\s*["/]|\/[/*])/.test(text) ? withoutComments(text) : text, format);
  checkExpansion(document);
  try {
    return document.toJS({ maxAliasCount: -1 });
  } catch (cause) {
    throw new OseenError("BAD_FILE", `${messageOf(cause)}. Check the file's anchors and aliases.`, { cause });
  }
}
