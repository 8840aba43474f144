/** What scripts/lib/web.mjs fills in. */
declare const BUILD: { version: string; examples: Record<string, { solver: string; description: string }> };

export const { version, examples } = BUILD;
