// Reads what the package's entries export, and every type that those exports mention, with TypeScript's own API.
import { join, relative } from "node:path";
import * as ast from "typescript/ast";
import { API, SymbolFlags, TypeFormatFlags } from "typescript/sync";
import { root } from "../lib/shell.mjs";

/**
 * @typedef {{ text: string, throws: string[] }} Comment
 * @typedef {{ file: string, name: string }} SchemaSource a zod schema, by the source file that exports it
 * @typedef {{ text: string, schema?: SchemaSource }} Type in its text, SCHEMA stands for the schema's type
 * @typedef {{ name: string, optional: boolean, type: Type, comment: Comment, members: Member[] }} Member
 * @typedef {{ name: string, signatures: string[], comment: Comment }} Callable
 * @typedef {object} Declaration
 * @property {string} name
 * @property {string} file within src
 * @property {string[]} entries those that export it
 * @property {Comment} comment
 * @property {string} parameters such as "<Name extends string>"
 * @property {string[]} signatures of a function
 * @property {Type | undefined} alias
 * @property {Type[]} bases
 * @property {Member[]} members
 * @property {Callable[]} methods
 * @property {Declaration[]} mentions
 */

export const SCHEMA = "SCHEMA";
const FROM_SCHEMA = /z\.(?:input|output|infer)<(?:z\.ZodObject<typeof (\w+)>|typeof (\w+))>/;

/** @param {string} code */
const oneLine = (code) =>
  code
    .replace(/\/\*.*?\*\/|\/\/[^\n]*/gs, "")
    .replace(/\s+/g, " ")
    .replace(/([(<]) |,? ([)>])(?! ?\w)|;( })|^ ?\| /g, "$1$2$3")
    .trim();

/**
 * @param {ast.Node} node
 * @returns {Comment} without its examples: the manual has examples that the tests run
 */
function commentOf(node) {
  const before = node.getSourceFile().text.slice(node.pos, node.getStart());
  const body = [...before.matchAll(/\/\*\*(.*?)\*\//gs)].at(-1)?.[1] ?? "";
  const [text = "", ...tags] = body
    .replace(/\{@link (\w+)\}/g, "`$1`")
    .replace(/^ *\*? ?/gm, "")
    .split(/^@/m);
  const flowing = (/** @type {string} */ lines) => lines.trim().replace(/(?<!\n)\n(?!\n)/g, " ");
  const throws = tags.filter((tag) => tag.startsWith("throws")).map((tag) => tag.replace(/^throws( \{\w+\})?/, ""));
  return { text: flowing(text), throws: throws.map(flowing) };
}

/** @param {ast.Node} node a function or a method */
function signatureOf(node) {
  const { name, typeParameters, parameters, type } = /** @type {ast.FunctionDeclaration} */ (node);
  const list = parameters.map((one) => {
    const mark = one.questionToken || one.initializer ? "?" : "";
    return `${one.name.getText()}${mark}: ${oneLine(one.type?.getText() ?? "unknown")}`;
  });
  return `${name?.getText()}${generics(typeParameters)}(${list.join(", ")}): ${oneLine(type?.getText() ?? "void")}`;
}

/** @param {readonly ast.Node[] | undefined} parameters */
const generics = (parameters) => (parameters ? `<${parameters.map((one) => oneLine(one.getText())).join(", ")}>` : "");

/**
 * @param {Record<string, string>} entries the source file of each, by its name
 * @returns {Declaration[]}
 */
export function readDeclarations(entries) {
  const api = new API({ cwd: root });
  const { checker, program } =
    api.createSnapshot({ openProjects: [join(root, "tsconfig.json")] }).getProjects()[0] ?? {};
  if (!checker || !program) throw new Error("TypeScript cannot open tsconfig.json.");
  /** @type {Map<string, Declaration>} */
  const found = new Map();

  /** @param {ast.Node} node */
  const fileOf = (node) => relative(join(root, "src"), node.getSourceFile().fileName).replaceAll("\\", "/");

  /**
   * @param {import("typescript/sync").Symbol | undefined} symbol
   * @returns {ast.Node[]} its declarations in src
   */
  const nodesOf = (symbol) => {
    const target = symbol && symbol.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    return (target?.declarations ?? [])
      .filter(({ path }) => !path.includes("/node_modules/"))
      .flatMap((handle) => handle.resolve() ?? [])
      .filter((node) => !ast.isTypeParameterDeclaration(node) && !fileOf(node).startsWith(".."));
  };

  /**
   * @param {ast.Node} node
   * @param {(node: ast.Node) => void} visit
   */
  const walk = (node, visit) => {
    if (ast.isBlock(node)) return;
    visit(node);
    node.forEachChild((child) => walk(child, visit));
  };

  /** @type {(node: ast.Node) => Type} */
  const typeOf = (node) => {
    const text = oneLine(node.getText());
    /** @type {ast.Node | undefined} */
    let value;
    walk(node, (part) => {
      if (ast.isTypeQueryNode(part)) [value] = nodesOf(checker.getSymbolAtLocation(part.exprName));
    });
    if (!value) return { text };
    const name = text.match(FROM_SCHEMA)?.slice(1).join("");
    if (name && value.parent.parent.getText().startsWith("export ")) {
      return { text: text.replace(FROM_SCHEMA, SCHEMA), schema: { file: fileOf(value), name } };
    }
    const flags = TypeFormatFlags.NoTruncation | TypeFormatFlags.InTypeAlias;
    return { text: oneLine(checker.typeToString(checker.getTypeAtLocation(node), undefined, flags)) };
  };

  /** @type {(nodes: readonly ast.Node[]) => Member[]} */
  const membersOf = (nodes) =>
    nodes.flatMap((node) => {
      if (!(ast.isPropertySignatureDeclaration(node) || ast.isPropertyDeclaration(node)) || !node.type) return [];
      const members = ast.isTypeLiteralNode(node.type) ? membersOf(node.type.members) : [];
      const [name, optional] = [node.name.getText(), node.postfixToken?.kind === ast.SyntaxKind.QuestionToken];
      return [{ name, optional, type: typeOf(node.type), comment: commentOf(node), members }];
    });

  /** @type {(nodes: readonly ast.Node[]) => Callable[]} */
  const methodsOf = (nodes) => {
    const all = nodes.filter(ast.isMethodSignatureDeclaration);
    const named = (/** @type {string} */ name) => all.filter((node) => node.name.getText() === name);
    const firsts = all.filter((node) => named(node.name.getText())[0] === node);
    return firsts.map((first) => {
      const name = first.name.getText();
      return { name, signatures: named(name).map(signatureOf), comment: commentOf(first) };
    });
  };

  /** @type {(nodes: ast.Node[]) => Declaration | undefined} */
  const declare = (nodes) => {
    const [node] = nodes;
    if (!node) return undefined;
    const { name, typeParameters, heritageClauses, members = [] } = /** @type {ast.InterfaceDeclaration} */ (node);
    const key = `${fileOf(node)} ${name.getText()}`;
    if (found.has(key)) return found.get(key);
    // The last of several declarations of a function is its implementation, which callers do not see.
    const visible = ast.isFunctionDeclaration(node) && nodes.length > 1 ? nodes.slice(0, -1) : nodes;
    /** @type {Declaration} */
    const declaration = {
      name: name.getText(),
      file: fileOf(node),
      entries: [],
      comment: commentOf(node),
      parameters: generics(typeParameters),
      signatures: visible.filter(ast.isFunctionDeclaration).map(signatureOf),
      alias: ast.isTypeAliasDeclaration(node) ? typeOf(node.type) : undefined,
      bases: (heritageClauses ?? []).flatMap(({ types }) => types.map(typeOf)),
      members: membersOf(members),
      methods: methodsOf(members),
      mentions: [],
    };
    found.set(key, declaration);
    for (const part of visible) {
      walk(part, (inner) => {
        const used = ast.isTypeReferenceNode(inner)
          ? inner.typeName
          : ast.isExpressionWithTypeArguments(inner) && inner.expression;
        const mentioned = used && declare(nodesOf(checker.getSymbolAtLocation(used)));
        if (mentioned && !declaration.mentions.includes(mentioned)) declaration.mentions.push(mentioned);
      });
    }
    return declaration;
  };

  try {
    for (const [entry, file] of Object.entries(entries)) {
      const source = program.getSourceFile(join(root, file));
      const module = source && checker.getSymbolAtLocation(source);
      if (!module) throw new Error(`${file} is no module.`);
      const symbols = checker.getExportsOfModule(module).toSorted((a, b) => (a.name < b.name ? -1 : 1));
      for (const symbol of symbols) declare(nodesOf(symbol))?.entries.push(entry);
    }
    return [...found.values()];
  } finally {
    api.close();
  }
}
