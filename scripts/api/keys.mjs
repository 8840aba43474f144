// Words a JSON Schema as TypeScript would, and lists its keys with those of the objects within it.

/**
 * @typedef {import("../lib/json-schema.mjs").Json} Json
 * @typedef {{ key: string, type: string, limits?: string, fallback?: string, meaning: string }} Row
 */

/** Bounds beyond these only guard against overflow, and would be noise. */
const [TINY, HUGE] = [1e-20, 1e9];
/** @type {Record<string, string>} */
const TYPED_ARRAYS = { Doubles: "Float64Array | number[]", Indices: "Uint32Array | Int32Array | number[]" };

/** @param {number} value */
const numeral = (value) =>
  value !== 0 && (Math.abs(value) < 1e-2 || Math.abs(value) >= 1e5)
    ? value.toExponential().replace("+", "")
    : `${value}`;

/**
 * @param {unknown} value
 * @returns {string} as it is written in JavaScript
 */
function literal(value) {
  if (Array.isArray(value)) return `[${value.map(literal).join(", ")}]`;
  if (typeof value !== "object" || !value) return typeof value === "number" ? numeral(value) : JSON.stringify(value);
  const entries = Object.entries(value).map(([key, item]) => `${key}: ${literal(item)}`);
  return entries.length > 0 ? `{ ${entries.join(", ")} }` : "{}";
}

/** @type {(schema: Json) => Json[]} */
const branchesOf = (schema) =>
  (schema.anyOf ?? schema.oneOf ?? schema.allOf)?.flatMap((one) => branchesOf(Object(one))) ?? [schema];

/** @type {(schema: Json) => Record<string, Json>} A key that is only there to be refused is left out. */
const propertiesOf = ({ properties = {} }) =>
  Object.fromEntries(Object.entries(Object(properties)).filter(([, property]) => !property.not));

/** @type {(objects: Json[]) => string | undefined} The key whose value tells them apart. */
const tagOf = (objects) =>
  Object.keys(objects.length > 1 ? propertiesOf(Object(objects[0])) : {}).find((key) =>
    objects.every((object) => propertiesOf(object)[key]?.const !== undefined),
  );

/**
 * @param {Json} schema
 * @returns {string}
 */
export function typeText(schema) {
  const branches = branchesOf(schema);
  const tag = tagOf(branches);
  if (tag) return `{ ${tag}, … }`;
  const texts = branches.map((branch) => {
    const { $ref, type, items, properties, additionalProperties } = branch;
    const name = $ref?.split("/").at(-1);
    if (name) return TYPED_ARRAYS[name] ?? name;
    if (branch.enum || branch.const !== undefined) return (branch.enum ?? [branch.const]).map(literal).join(" | ");
    if (Array.isArray(items)) return `[${items.map((item) => typeText(Object(item))).join(", ")}]`;
    if (items) return `${typeText(Object(items)).replace(/^.* \| .*$/, "($&)")}[]`;
    const keys = Object.keys(propertiesOf(branch));
    if (properties) return `{ ${(keys.length > 4 ? [...keys.slice(0, 2), "…"] : keys).join(", ")} }`;
    if (type === "object") return `Record<string, ${typeText(Object(additionalProperties))}>`;
    return [type ?? "unknown"].flat().join(" | ");
  });
  return [...new Set(texts)].join(" | ");
}

/** @type {(schema: Json) => string | undefined} */
function limitsOf({ type, minimum = -Infinity, maximum = Infinity, exclusiveMinimum, maxItems, items }) {
  if (type === "array")
    return maxItems && maxItems > 1 && !Array.isArray(items) ? `up to ${numeral(maxItems)}` : undefined;
  const isTiny = minimum > 0 && minimum < TINY;
  const [hasLow, hasHigh] = [minimum > -HUGE && !isTiny, maximum < HUGE];
  if (hasLow) return hasHigh ? `${numeral(minimum)} to ${numeral(maximum)}` : `from ${numeral(minimum)}`;
  const bounds = [(isTiny || exclusiveMinimum === 0) && "positive", hasHigh && `up to ${numeral(maximum)}`];
  return bounds.filter(Boolean).join(", ") || undefined;
}

/** @type {(inner: Row, outer: Row) => boolean} Whether a row would only repeat a key of `{ from, to, count }`. */
const isPlain = ({ meaning }, { type }) => !meaning && /\{ from, to(, count)? \}/.test(type);

/**
 * @param {Json} schema
 * @param {string} [path] of the schema itself
 * @returns {Row[]}
 */
export function keyRows(schema, path = "") {
  const branches = branchesOf(schema);
  const objects = branches.filter(({ properties }) => properties);
  const tag = tagOf(objects);
  const prefix = path && `${path}.`;
  /** @type {Map<string, { rows: Row[], tags: string[] }>} What several objects have in common is listed once. */
  const merged = new Map();
  for (const object of objects) {
    const properties = propertiesOf(object);
    for (const [key, given] of Object.entries(properties)) {
      const property = key === tag ? { enum: objects.map((one) => propertiesOf(one)[key]?.const ?? null) } : given;
      const required = object.required?.includes(key) ? "required" : undefined;
      const row = {
        key: prefix + key,
        type: typeText(property),
        limits: limitsOf(property),
        fallback: given.default === undefined ? required : `\`${literal(given.default)}\``,
        meaning: given.description ?? "",
      };
      const rows = [row, ...keyRows(property, row.key).filter((inner) => !isPlain(inner, row))];
      const id = key === tag ? key : JSON.stringify(rows);
      if (!merged.has(id)) merged.set(id, { rows, tags: [] });
      if (tag) merged.get(id)?.tags.push(`\`${literal(properties[tag]?.const)}\``);
    }
  }
  const isCommon = (/** @type {string[]} */ tags) => Number(tags.length === objects.length);
  const [first, ...others] = merged.values();
  const own = [...(first ? [first] : []), ...others.sort((a, b) => isCommon(a.tags) - isCommon(b.tags))].flatMap(
    ({ rows, tags }) =>
      rows.map((row, i) => {
        const only = i === 0 && tag && !isCommon(tags) ? `For ${tags.join(", ")}` : "";
        return { ...row, meaning: [only, row.meaning].filter(Boolean).join(". ") };
      }),
  );
  const within = branches.flatMap(({ items, additionalProperties: values }) => [
    ...(typeof items === "object" && !Array.isArray(items) ? keyRows(items, `${path}[]`) : []),
    ...(typeof values === "object" ? keyRows(values, `${prefix}*`) : []),
  ]);
  return [...own, ...within];
}
