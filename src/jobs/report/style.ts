/** What the report and the playground share. It is a string because a report holds its own style. */
export const SHARED_STYLE = `
* { box-sizing: border-box; }
body { margin: 0; font: 16px/1.45 system-ui, sans-serif; color: #1d2430; background: white; overflow-wrap: anywhere; }
h1 { font-size: 1.4rem; margin: 0; }
h2 { font-size: 1.1rem; margin: 1.5rem 0 0.5rem; }
p { margin: 0.5rem 0; }
pre { margin: 0.5rem 0; padding: 0.75rem; white-space: pre-wrap; background: #f4f6f8; border-radius: 6px;
  font: 13px/1.4 ui-monospace, monospace; }
@media (max-width: 600px) { pre { padding: 0.5rem; font-size: 12px; } }
figure { margin: 1rem 0; break-inside: avoid; }
figure > div > svg { display: block; max-width: 100%; height: auto; }
figcaption { font-weight: 600; }
.muted { color: #566070; }
.warning { padding: 0.5rem 0.75rem; border-left: 4px solid #b86e00; background: #fff6e5; }
`;
