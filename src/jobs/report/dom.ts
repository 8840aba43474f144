export type Child = Node | string | undefined | false;

/** Makes elements of a document. Text goes in as text and never as markup, whoever wrote it. */
export function makerFor(document: Document) {
  return <Tag extends keyof HTMLElementTagNameMap>(
    tag: Tag,
    attributes: Record<string, string | undefined> = {},
    ...children: Child[]
  ): HTMLElementTagNameMap[Tag] => {
    const element = document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) if (value !== undefined) element.setAttribute(name, value);
    for (const child of children) if (child) element.append(child);
    return element;
  };
}
