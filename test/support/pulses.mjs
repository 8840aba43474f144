import { expect } from "vitest";

export const WAVE = { kind: "plane-wave", band: [450, 1000] };
export const WAVELENGTHS = [500, 650, 800];

export const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

export const worstRatio = (got, exact) => largest(exact.map((value, i) => got[i] / value - 1));

export function expectNear(got, exact, tolerance) {
  expect(worstRatio(got, exact)).toBeLessThan(tolerance);
}

/** The largest distance of a probe's trace from `exact(time)`, over the largest exact value. */
export function traceError(run, probe, exact) {
  const wanted = Array.from(run.times).flatMap(exact);
  return largest(wanted.map((value, i) => run.field[probe][i] - value)) / largest(wanted);
}

/** exp(−s²) with s = (time − center) / width, and its first two derivatives. */
export function gaussian({ center, width }, time) {
  const s = (time - center) / width;
  return [1, (-2 * s) / width, (4 * s * s - 2) / width ** 2].map((factor) => factor * Math.exp(-s * s));
}

/** E at `point` of a dipole along z at the origin, in a uniform medium and in natural units. */
export function dipoleField(pulse, point, time, eps = 1, mu = 1) {
  const [distance, slowness] = [Math.hypot(...point), Math.sqrt(eps * mu)];
  const [moment, rate, curvature] = gaussian(pulse, time - slowness * distance);
  const [near, far] = [moment / distance ** 3 + (slowness * rate) / distance ** 2, (eps * mu * curvature) / distance];
  const along = ((3 * near + far) * point[2]) / distance ** 2;
  return point.map((x, axis) => (along * x - (axis === 2 ? near + far : 0)) / (4 * Math.PI * eps));
}
