/** The parts that make plots into standalone SVG files. */
import { printable } from "./labels.js";

export type Point = [x: number, y: number];

const NAMESPACE = "http://www.w3.org/2000/svg";
const FONT_SIZE = 13;
const LINE_HEIGHT = 20;
export const CHART = { width: 720, height: 440 };
/** In pixels: a sheet narrower than this is for a phone. */
const NARROW = 480;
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
  /** The room in pixels. A chart fills it, and other figures take no more than they need. */
  width?: number | undefined;
}

/** A plot that is yet to be drawn. */
export interface Figure {
  /** Of its SVG file. */
  name: string;
  caption: string;
  draw(page: Page): SVGSVGElement;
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

/** The size of a chart on a page. */
export function chartSheet({ width = CHART.width, ...page }: Page): Sheet {
  return { ...page, width, height: Math.min(CHART.height, Math.round(0.95 * width)) };
}

/** Names after their samples, which are drawn from x = 0 to 24 around y = 0, in as many rows as `width` asks for. */
export function flowing(
  document: Document,
  keys: { name: string; sample: Element }[],
  left: number,
  top: number,
  width: number,
): { element: Element; height: number } {
  const element = create(document, "g", {});
  let [x, y] = [left, top];
  for (const { name, sample } of keys) {
    const length = Math.round(29 + LETTER_WIDTH.text * name.length);
    if (x > left && x + length > width) [x, y] = [left, y + LINE_HEIGHT];
    element.append(withAttributes(sample, { transform: `translate(${x},${y})` }));
    element.append(create(document, "text", { x: x + 29, y: y + 4 }, name));
    x += length + 11;
  }
  return { element, height: y - top + LINE_HEIGHT };
}

/** Samples of {@link LINES}: a line, or a dot if its index is in `dotted`. Plot's own legend is HTML, not SVG. */
export function lineKeys(document: Document, names: string[], dotted: number[] = []): Parameters<typeof flowing>[1] {
  return LINES.slice(0, names.length).map(({ colour, dashes }, i) => ({
    name: names[i] as string,
    sample: dotted.includes(i)
      ? create(document, "circle", { cx: 18, r: 3.5, fill: colour })
      : create(document, "line", { x2: 24, stroke: colour, "stroke-width": 2, "stroke-dasharray": dashes }),
  }));
}

/** Where the title and the legend begin, and the height of the title. A narrow sheet has no room for `indent`. */
export const headOf = ({ title, width }: Pick<Sheet, "title" | "width">, indent: number) => ({
  left: width < NARROW ? 14 : indent,
  height: title ? 32 : 0,
});

/** One SVG element with a white ground, the title, and the parts. */
export function standalone(sheet: Sheet, indent: number, parts: Element[]): SVGSVGElement {
  const [{ document, title, width, height }, { left }] = [sheet, headOf(sheet, indent)];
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
