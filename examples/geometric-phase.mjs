// A fin that is a half-wave plate reverses the helicity, and gives that light twice its own angle as a phase.
//
// This is the phase of Pancharatnam and Berry.
// Run it with: node examples/geometric-phase.mjs, which writes geometric-phase.svg
import { writeFileSync } from "node:fs";
import { diffract } from "oseen";
import { plotPhase } from "oseen/plot";

const rotations = Array.from({ length: 19 }, (_, i) => 10 * i);
const finAt = (rotation) =>
  diffract({
    period: [325, 325],
    above: "SiO2",
    layers: [
      { thickness: 600, material: 1, inclusions: [{ shape: "box", size: [250, 95], rotation, material: 2.43 }] },
    ],
    wavelengths: [532],
    light: { polarization: "left" },
    tolerance: 1e-2,
  });
const fins = await Promise.all(rotations.map(finAt));

console.table(
  fins.map(({ orders }, i) => {
    const [re, im] = orders[0][0].transmitted.right;
    const phase = (180 / Math.PI) * Math.atan2(im, re);
    return {
      rotation: rotations[i],
      converted: Number((re * re + im * im).toFixed(3)),
      phase: Number(phase.toFixed(1)),
    };
  }),
);
const plot = plotPhase(fins, {
  across: { label: "Rotation (°)", values: rotations },
  title: "Titania fins in left circular light",
});
writeFileSync("geometric-phase.svg", plot.outerHTML);
