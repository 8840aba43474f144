/** The parts that make plots into standalone SVG files. */
import { printable } from "./labels.js";

const NAMESPACE = "http://www.w3.org/2000/svg";
const FONT_SIZE = 13;
/** About, in pixels, for text and for titles. */
const LETTER_WIDTH = { text: 6.6, title: 8 };

/** Okabe and Ito's colours, which colour-blind readers tell apart. The dashes do the same in grey print. */
export const LINES = [
  { colour: "#222222", dashes: "none" },
  { colour: "#0072b2", dashes: "7 3" },
  { colour: "#d55e00", dashes: "2 2" },
  { colour: "#009e73", dashes: "9 3 2 3" },
] as const;

type Attributes = Record<string, string | number>;

/** Where a figure is drawn. */
export interface Page {
  document: Document;
  title: string;
}

/** Sizes are in pixels. */
export interface Sheet {
  document: Document;
  title?: string | undefined;
  width: number;
  height: number;
}

export function withAttributes(element: Element, attributes: Attributes): Element {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  return element;
}

export function create(document: Document, tag: string, attributes: Attributes, text = ""): Element {
  const element = withAttributes(document.createElementNS(NAMESPACE, tag), attributes);
  element.textContent = text;
  return element;
}

/**
 * A row of names, each after a sample of its entry in {@link LINES}: a line, or a dot if its index is in `dotted`.
 * Plot's own legend is HTML, which SVG cannot hold.
 */
export function legend(document: Document, names: string[], left: number, y: number, dotted: number[] = []): Element {
  const group = create(document, "g", {});
  let x = left;
  for (const [i, { colour, dashes }] of LINES.slice(0, names.length).entries()) {
    const [name, stroke] = [names[i] as string, { stroke: colour, "stroke-width": 2, "stroke-dasharray": dashes }];
    if (dotted.includes(i)) group.append(create(document, "circle", { cx: x + 18, cy: y, r: 3.5, fill: colour }));
    else group.append(create(document, "line", { x1: x, x2: x + 24, y1: y, y2: y, ...stroke }));
    group.append(create(document, "text", { x: x + 29, y: y + 4 }, name));
    x += Math.round(40 + LETTER_WIDTH.text * name.length);
  }
  return group;
}

/** One SVG element with a white ground, the title from `left` on, and the parts. */
export function standalone({ document, title, width, height }: Sheet, left: number, parts: Element[]): SVGSVGElement {
  const font = { "font-family": "system-ui, sans-serif", "font-size": FONT_SIZE };
  const frame = { xmlns: NAMESPACE, width, height, viewBox: `0 0 ${width} ${height}` };
  const svg = create(document, "svg", { ...frame, ...font, color: "#222222", fill: "currentColor" });
  svg.append(create(document, "rect", { width, height, fill: "white" }));
  if (title) {
    const style = { x: left, y: 24, "font-size": FONT_SIZE + 2, "font-weight": "bold" };
    svg.append(create(document, "text", style, printable(title, (width - left) / LETTER_WIDTH.title)));
  }
  svg.append(...parts.map((part) => withAttributes(part, font)));
  return svg as SVGSVGElement;
}
