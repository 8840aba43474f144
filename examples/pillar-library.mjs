// The library of a metalens: the phase that a titania pillar gives green light, against its radius.
//
// A lens takes from it, at each place, the radius whose phase it needs.
// Run it with: node examples/pillar-library.mjs, which writes pillar-library.svg
import { writeFileSync } from "node:fs";
import { diffract } from "oseen";
import { plotPhase } from "oseen/plot";

const radii = Array.from({ length: 41 }, (_, i) => 30 + 2 * i);
const pillarOf = (radius) =>
  diffract({
    period: [250, 250],
    above: "SiO2",
    layers: [{ thickness: 600, material: 1, inclusions: [{ shape: "cylinder", radius, material: 2.4 }] }],
    wavelengths: [532],
  });
const pillars = await Promise.all(radii.map(pillarOf));

console.table(
  pillars.map(({ transmittance, orders }, i) => {
    const [re, im] = orders[0][0].transmitted.s;
    const phase = (180 / Math.PI) * Math.atan2(im, re);
    return { radius: radii[i], transmittance: Number(transmittance[0].toFixed(3)), phase: Number(phase.toFixed(1)) };
  }),
);
const plot = plotPhase(pillars, {
  across: { label: "Radius (nm)", values: radii },
  title: "Titania pillars at 532 nm",
});
writeFileSync("pillar-library.svg", plot.outerHTML);
