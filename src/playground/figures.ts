import { messageOf } from "../errors.js";
import { pictureOf } from "../jobs/report/parts.js";
import { svgText } from "../output/files.js";
import type { Figure } from "../output/svg.js";
import { button, download, giveWay, make } from "./page.js";

const LEAST_WIDTH = 280;
/** In ms: how long a width must last before the figures are drawn for it. */
const RESIZE_PAUSE = 200;

/** Figures in an element, drawn for its width. */
export class Gallery {
  readonly #element: HTMLElement;
  #shown = { figures: [] as Figure[], title: "", width: 0 };

  constructor(element: HTMLElement) {
    this.#element = element;
    let timer: ReturnType<typeof setTimeout>;
    addEventListener("resize", () => {
      clearTimeout(timer);
      timer = setTimeout(() => {
        const { figures, title, width } = this.#shown;
        if (width !== this.#width()) void this.show(figures, title);
      }, RESIZE_PAUSE);
    });
  }

  #width(): number {
    return Math.max(LEAST_WIDTH, this.#element.clientWidth);
  }

  /** Replaces the figures one at a time, unless a later call overtakes it. `title` heads their downloads. */
  async show(figures: Figure[], title: string): Promise<void> {
    const shown = { figures, title, width: this.#width() };
    this.#shown = shown;
    for (const [i, figure] of figures.entries()) {
      const { name, caption, draw } = figure;
      const save = (): Promise<void> => download({ name, text: () => svgText(draw({ document, title })) });
      const saver = button("SVG", { "aria-label": `Download ${name}` }, save);
      const element = make("figure", {}, make("figcaption", { class: "row" }, caption, saver));
      try {
        element.append(pictureOf(figure, { document, width: shown.width }));
      } catch (error) {
        element.append(make("p", { class: "fault" }, `It cannot be drawn: ${messageOf(error)}`));
      }
      const former = this.#element.children[i];
      if (former) former.replaceWith(element);
      else this.#element.append(element);
      await giveWay();
      if (this.#shown !== shown) return;
    }
    for (const extra of [...this.#element.children].slice(figures.length)) extra.remove();
  }
}
