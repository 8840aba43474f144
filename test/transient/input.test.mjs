import { transient } from "oseen";
import { expect, test } from "vitest";
import { rejection } from "../support/failure.mjs";
import { WAVE } from "../support/pulses.mjs";

const ball = { shape: "sphere", radius: 40, material: 2 };
const problem = { particles: [ball], source: WAVE, cellSize: 10, steps: 2 };
const having = (changes) => ({ particles: [{ ...ball, ...changes }] });
const lit = (changes) => ({ source: { ...WAVE, ...changes } });
const lorentz = (energy) => ({
  model: "drude-lorentz",
  plasmaEnergy: 0,
  damping: 0,
  poles: [{ strength: 1, energy, damping: 0.1 }],
});

test.each([
  [having({ material: { eps: [-10, 1] } }), /INVALID_INPUT.*particles\[0\].material.*constant eps of -10.*drude/],
  [having({ material: { n: 0.1, k: 3 } }), /INVALID_INPUT.*constant eps of -8.99/],
  [having({ coatings: [{ thickness: 5, material: { eps: 2, mu: -1 } }] }), /coatings\[0\].material.*constant mu of -1/],
  [
    having({ material: lorentz(200) }),
    /INVALID_INPUT.*particles\[0\].material has a pole.*cannot resolve.*timeStep of at most/,
  ],
  [having({ current: { alpha: 1e5 } }), /INVALID_INPUT.*particles\[0\].current is a pole/],
  [having({ current: { alpha: 1, gamma: -1 } }), /INVALID_INPUT.*current.gamma is -1/],
  [having({ material: "pec", current: { alpha: 1 } }), /INVALID_INPUT.*"pec".*current/],
  [having({ shape: "box", radius: undefined, size: [40, 40, 40], rounding: 30 }), /INVALID_INPUT/],
  [{ particles: [ball, { ...ball, center: [70, 0, 0] }] }, /INVALID_INPUT.*particles\[0\] and particles\[1\] overlap/],
  [{ particles: [ball, { ...ball, radius: 10 }] }, /INVALID_INPUT.*overlap/],
  [
    { particles: [ball, { ...ball, center: [0, 1e11, 0] }] },
    /TOO_LARGE.*GB for the history of the retarded sums.*closer/,
  ],
  [{ probes: [[1e11, 0, 0]] }, /TOO_LARGE.*the history of the retarded sums/],
  [{ steps: 1e8, probes: Array(100).fill([0, 0, 0]) }, /TOO_LARGE.*the history of the probes/],
  [{ timeStep: 1e-9 }, /TOO_LARGE.*the history of the retarded sums.*timeStep/],
  [
    { source: { kind: "dipole", position: [90, 0, 0], orientation: [1, 0, 0], band: WAVE.band }, probes: [[90, 0, 0]] },
    /INVALID_INPUT.*probes\[0\] is at the dipole/,
  ],
  [{ cellSize: 0.01 }, /TOO_LARGE.*the grids.*Raise cellSize/],
  [{ cellSize: 1e-9 }, /TOO_LARGE/],
  [{ cellSize: 100 }, /INVALID_INPUT.*cellSize is 100.*smallest core, 80 nm/],
  [{ timeStep: 0.1 }, /INVALID_INPUT.*timeStep is 0.1 fs.*stable only up to 0.019/],
  [{ duration: 5 }, /INVALID_INPUT.*both duration and steps/],
  [{ medium: "SiO2" }, /INVALID_INPUT.*medium is dispersive.*medium: 1.4/],
  [{ units: "natural", ...having({ material: "Au" }) }, /INVALID_INPUT.*natural units/],
  [{ wavelengths: [600, 150] }, /INVALID_INPUT.*wavelengths\[1\] is 150.*covers 450 to 1000 nm/],
  [{ ...having({ material: "Au" }), ...lit({ band: [500, 3000] }) }, /MATERIAL_RANGE.*source covers 500 to 3000 nm/],
  [{ source: { kind: "plane-wave" } }, /INVALID_INPUT.*no band or pulse/],
  [lit({ band: [900, 400] }), /INVALID_INPUT.*source.band must go from a shorter/],
  [lit({ band: [0.4, 0.9] }), /INVALID_INPUT.*half the shortest wavelength, 0.2 nm/],
  [lit({ pulse: { width: 1 } }), /INVALID_INPUT.*both band and pulse/],
  [lit({ band: undefined, pulse: { step: 1, values: [0, 0] } }), /INVALID_INPUT.*values are all zero/],
  [lit({ direction: [1, 0, 0] }), /INVALID_INPUT.*source.polarization/],
  [{ steps: undefined, duration: 5, snapshots: { times: [1, 6] } }, /INVALID_INPUT.*snapshots.times\[1\] is after/],
  [{ snapshots: { count: [2000, 2000] } }, /TOO_LARGE.*snapshots/],
])("refusal %# names its cause", async (changes, message) => {
  expect(await rejection(transient({ ...problem, ...changes }))).toMatch(message);
});

test("a pole that was too fast is taken with the step that the refusal gives", async () => {
  const fast = { ...problem, ...having({ material: lorentz(200) }) };
  const timeStep = Number((await rejection(transient(fast))).match(/at most ([\d.]+) fs/)[1]);
  expect((await transient({ ...fast, timeStep })).stats.timeStep).toBeCloseTo(timeStep, 12);
});

test("particles may touch", async () => {
  const particles = [0, 40].map((x) => ({ shape: "box", size: [40, 40, 40], center: [x, 0, 0], material: 2 }));
  const whole = [{ shape: "box", size: [80, 40, 40], center: [20, 0, 0], material: 2 }];
  const scattering = async (particles) =>
    (await transient({ particles, wavelengths: [600], cellSize: 10 })).scattering[0];
  expect((await scattering(particles)) / (await scattering(whole))).toBeCloseTo(1, 2);
});

test("the default cell follows the core or the wavelength in it, and a coarse one gets a warning", async () => {
  const run = (changes) => transient({ ...problem, cellSize: undefined, ...changes });
  expect((await run({})).stats.cellSize).toBe(80 / 16);
  expect((await run(having({ radius: 135 }))).stats.cellSize).toBeCloseTo(450 / 2 / 20, 9);
  expect((await run({ cellSize: 40 })).warnings).toEqual([
    expect.stringMatching(/shortest wavelength in a material has 5.6 cells/),
    expect.stringMatching(/smallest core is 2 cells across/),
  ]);
});
