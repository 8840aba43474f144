// The poles of Mie's series by Newton's method from a grid of starts, and their comparison with a list of modes.
import { expect } from "vitest";

export const METAL = { model: "drude", epsInfinity: 9, plasmaEnergy: 9, damping: 0.07 };

const add = ([a, b], [c, d]) => [a + c, b + d];
const subtract = ([a, b], [c, d]) => [a - c, b - d];
const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
const over = (top, [c, d]) => times(top, [c / (c * c + d * d), -d / (c * c + d * d)]);
function root([a, b]) {
  const [size, angle] = [Math.sqrt(Math.hypot(a, b)), Math.atan2(b, a) / 2];
  return [size * Math.cos(angle), size * Math.sin(angle)];
}

/** Under e^{−iωt}, at the complex inverse of a wavelength. */
function permittivity(material, inverse) {
  if (!material.model) return ((index) => times(index, index))([material.n ?? material, material.k ?? 0]);
  const energy = times([1239.841984, 0], inverse);
  const free = over([material.plasmaEnergy ** 2, 0], times(energy, add(energy, [0, material.damping])));
  return subtract([material.epsInfinity, 0], free);
}

/** The logarithmic derivatives of the Riccati-Bessel function ψ by its downward recurrence, and of ξ by its upward one. */
function derivatives(l, inner, outer) {
  let [regular, outgoing] = [
    [0, 0],
    [0, 1],
  ];
  for (let n = l + 15 + Math.floor(Math.hypot(...inner)); n > l; n--)
    regular = subtract(over([n, 0], inner), over([1, 0], add(regular, over([n, 0], inner))));
  for (let n = 1; n <= l; n++)
    outgoing = subtract(over([1, 0], subtract(over([n, 0], outer), outgoing)), over([n, 0], outer));
  return [regular, outgoing];
}

function newton(value, start) {
  let x = start;
  for (let step = 0; step < 15 && Math.hypot(...subtract(x, start)) < start[0] / 4; step++) {
    const [here, small] = [value(x), [1e-7 * start[0], 0]];
    const change = over(times(here, small), subtract(value(add(x, small)), here));
    x = subtract(x, change);
    if (Math.hypot(...change) < 1e-13 * start[0]) return Math.hypot(...value(x)) < 1e-6 ? x : undefined;
  }
}

/** Between two complex frequencies, over the size of the second. */
export function distance(a, b) {
  const [first, second] = [a, b].map(({ wavelength, q }) => [1 / wavelength, 1 / (2 * q * wavelength)]);
  return Math.hypot(...subtract(first, second)) / Math.hypot(...second);
}

/** Those of one sphere, from the shortest wavelength. */
export function sphereModes({ particles: [{ radius, material }], medium = 1, band, minQ = 2 }) {
  const modes = [];
  const largest = (2 * Math.PI * radius * Math.max(medium, material.n ?? (material.model ? 0 : material))) / band[0];
  for (let l = 1; l < largest + 5; l++) {
    for (const isElectric of [true, false]) {
      const value = (inverse) => {
        const [x, m] = [
          times([2 * Math.PI * radius * medium, 0], inverse),
          over(root(permittivity(material, inverse)), [medium, 0]),
        ];
        const [regular, outgoing] = derivatives(l, times(m, x), x);
        return subtract(over(outgoing, isElectric ? over(regular, m) : times(regular, m)), [1, 0]);
      };
      for (let start = 0; start < 48; start++) {
        const real = 1 / (band[0] + ((band[1] - band[0]) * (start >> 2)) / 11);
        const [re, im] = newton(value, [real, (-real * (start % 4) ** 2) / (18 * minQ)]) ?? [];
        const mode = { wavelength: 1 / re, q: -re / (2 * im), multiplicity: 2 * l + 1 };
        const isWanted = mode.wavelength > band[0] && mode.wavelength < band[1] && mode.q > minQ;
        if (isWanted && modes.every((other) => distance(mode, other) > 1e-9)) modes.push(mode);
      }
    }
  }
  return modes.sort((a, b) => a.wavelength - b.wavelength);
}

/** A result has exactly these modes, each within its estimates. */
export function expectModes({ modes, converged, warnings }, exact) {
  expect([converged, warnings]).toEqual([true, []]);
  expect(modes.map((mode) => mode.multiplicity)).toEqual(exact.map((mode) => mode.multiplicity));
  for (const [i, mode] of modes.entries()) {
    expect(distance(mode, exact[i])).toBeLessThan(mode.errorEstimate);
    expect(Math.abs(mode.q / exact[i].q - 1)).toBeLessThan(mode.qErrorEstimate);
  }
}
