// The stability analysis of Lin and Jakobsen, "On the EOS formulation for light scattering", section 2.
//
// The object is a cube of side 1, c = ε₀ = μ₀ = 1, and τ = cΔt/Δx. A spectral radius above 1 means growth.
// Run it with: node examples/eos-stability.mjs
import { eosArtificialSources, eosSpectralRadius, eosThreeMethods } from "oseen";

const figure = (value, digits = 3) => Number(value.toPrecision(digits));

function show(title, rows) {
  console.log(`\n${title}`);
  console.table(rows);
}

const { courants, radii } = await eosSpectralRadius({ cells: 6, courants: [0.02, 0.1, 0.3, 0.45, 0.47, 0.48, 0.49] });
show(
  "Lax-Wendroff sets the upper limit of the time step (6³ cells)",
  courants.map((τ, i) => ({ τ, radius: figure(radii[i], 6) })),
);

const media = [
  [1.5, 1],
  [2.5, 1],
  [4, 1],
  [12, 1],
  [1, 1.5],
  [2.5, 4],
];
const boundaryRow = async ([eps, mu]) => {
  const radius = async (filter) =>
    figure((await eosSpectralRadius({ cells: 4, courants: [0.45], part: "boundary", eps, mu, filter })).radii[0], 4);
  return { ε: eps, μ: mu, radius: await radius(true), "without the filter": await radius(false) };
};
show("The boundary update limits the material (4³ cells, τ = 0.45)", await Promise.all(media.map(boundaryRow)));

const methodsRow = async (courant) => {
  const { laxWendroff, surfaceIntegral } = await eosThreeMethods({ courant, duration: 30 });
  return { τ: courant, "Lax-Wendroff": figure(laxWendroff.error), "surface integral": figure(surfaceIntegral.error) };
};
show(
  "Errors against a dipole's exact field: the step harms only Lax-Wendroff",
  await Promise.all([0.45, 0.49].map(methodsRow)),
);

const current = { alpha: 1, beta: 0.5, gamma: 0.5 };
const sourcesRow = async ([cells, eps, mu, duration]) => {
  const { laxWendroff, whole } = await eosArtificialSources({ cells, eps, mu, current, duration });
  return { cells, ε: eps, μ: mu, "Lax-Wendroff": figure(laxWendroff.error), "whole scheme": figure(whole.error) };
};
const cases = [
  [4, 1.5, 1, 8],
  [6, 1.5, 1, 8],
  [8, 1.5, 1, 8],
  [6, 2.5, 4, 20],
];
show(
  "Errors with artificial sources: the contrast harms only the whole scheme",
  await Promise.all(cases.map(sourcesRow)),
);
