import { mie, transient } from "oseen";
import { describe, expect, test } from "vitest";
import { dipoleField, gaussian, traceError, WAVE, WAVELENGTHS, worstRatio } from "../support/pulses.mjs";

/** The errors at a cell size and at half of it, and the order that they show. */
async function halving(cellSize, errorAt) {
  const [coarse, fine] = [await errorAt(cellSize), await errorAt(cellSize / 2)];
  return { fine, order: Math.log2(coarse / fine) };
}

describe("the stable scheme is of second order", () => {
  test("for a pulse that crosses the walls of an empty grid at an angle", async () => {
    const pulse = { center: 4, width: 0.8 };
    const [direction, polarization] = [[1, 2, 2].map((x) => x / 3), [2, 1, -2].map((x) => x / 3)];
    const { fine, order } = await halving(0.125, async (cellSize) => {
      const run = await transient({
        units: "natural",
        particles: [{ shape: "box", size: [1, 1, 1], material: 1 }],
        source: { kind: "plane-wave", direction, polarization, pulse },
        probes: [[0.25, 0, -0.25]],
        duration: 7,
        cellSize,
      });
      const lag = run.delay + 0.25 * (direction[0] - direction[2]);
      return traceError(run, 0, (time) => polarization.map((part) => part * gaussian(pulse, time - lag)[0]));
    });
    expect(fine).toBeLessThan(2e-3);
    expect(order).toBeGreaterThan(1.8);
  });

  test("for the field of a dipole deep in a magnetic dielectric, until the surface answers", async () => {
    const [pulse, point] = [{ center: 0, width: 1 }, [0.6, 0.6, 0.6]];
    const { fine, order } = await halving(0.3, async (cellSize) => {
      const run = await transient({
        units: "natural",
        particles: [{ shape: "box", size: [3.6, 3.6, 3.6], material: { eps: 2, mu: 1.5 } }],
        source: { kind: "dipole", position: [0, 0, 0], orientation: [0, 0, 1], pulse },
        probes: [point],
        duration: 1.5,
        cellSize,
      });
      return traceError(run, 0, (time) => dipoleField(pulse, point, time, 2, 1.5));
    });
    expect(fine).toBeLessThan(0.06);
    expect(order).toBeGreaterThan(1.8);
  });

  // A surface at an angle to the grid adds a small error of first order.
  test("and nearly so for a glass sphere, whose surface cuts the cells", async () => {
    const problem = { particles: [{ shape: "sphere", radius: 100, material: 2 }], wavelengths: WAVELENGTHS };
    const exact = await mie(problem);
    const { fine, order } = await halving(25, async (cellSize) => {
      const run = await transient({ ...problem, source: WAVE, cellSize });
      expect(run.absorption).toEqual([0, 0, 0]);
      return worstRatio(run.scattering, exact.scattering);
    });
    expect(fine).toBeLessThan(0.01);
    expect(order).toBeGreaterThan(1.5);
  });
});
