/**
 * Makes a function that gives equal texts to equal materials, or to equal bodies with their materials. In such a text
 * a dataset is a short number, and its rows are read only when the object is first met.
 *
 * Make one for each problem: it does not notice that a dataset has changed.
 */
export function contentKeys(): (value: unknown) => string {
  const [byObject, byContent] = [new Map<object, number>(), new Map<string, number>()];
  function numberOf(dataset: object): number {
    const content = JSON.stringify(dataset);
    if (!byContent.has(content)) byContent.set(content, byContent.size);
    return byContent.get(content) as number;
  }
  return (value) =>
    JSON.stringify(value, (_, item) => {
      if (item?.model !== "dataset") return item;
      if (!byObject.has(item)) byObject.set(item, numberOf(item));
      return { dataset: byObject.get(item) };
    });
}
