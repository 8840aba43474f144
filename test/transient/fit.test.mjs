import { refractiveIndex, transient } from "oseen";
import { expect, test } from "vitest";

const PHOTON_EV_NM = 1239.841984;

/** One step is enough for the fit to be reported. */
async function fitOf(material, band, cellSize = 4) {
  const particles = [{ shape: "sphere", radius: 2 * cellSize, material }];
  const { fits } = await transient({ particles, source: { kind: "plane-wave", band }, cellSize, steps: 1 });
  return fits[0];
}

function permittivities(material, wavelengths) {
  const { n, k } = refractiveIndex(material, wavelengths);
  return n.map((real, i) => ({ re: real ** 2 - k[i] ** 2, loss: 2 * real * k[i] }));
}

/** The errors of the reported model, at more wavelengths than the fit saw. */
function trueErrors(material, { model, band: [from, to] }) {
  const wavelengths = Array.from({ length: 301 }, (_, i) => from + ((to - from) * i) / 300);
  const [data, fitted] = [material, model].map((one) => permittivities(one, wavelengths));
  const floor = Math.max(...data.map(({ loss }) => loss)) / 10;
  const worst = (error) => Math.max(...data.map((wanted, i) => error(wanted, fitted[i])));
  return {
    error: worst((a, b) => Math.hypot(a.re - b.re, a.loss - b.loss) / Math.hypot(a.re, a.loss)),
    lossError: floor === 0 ? 0 : worst((a, b) => Math.abs(a.loss - b.loss) / Math.max(a.loss, floor)),
  };
}

const poleCount = ({ plasmaEnergy, poles }) => poles.length + Number(plasmaEnergy > 0);

// Where a limit is above 0.5 %, the measurements are noisy or fall off faster than the tail of any pole.
test.each([
  ["Ag", [400, 1000], 0.015, 0.15],
  ["Ag", [500, 600], 0.006, 0.05],
  ["Au", [400, 1000], 0.04, 0.3],
  ["Au", [500, 600], 0.015, 0.05],
  ["Cu", [300, 700], 0.045, 0.3],
  ["Al", [300, 700], 0.005, 0.04],
  ["Si", [400, 1000], 0.012, 0.12],
  ["aSi", [300, 700], 0.025, 0.2],
  ["GaAs", [500, 600], 0.005, 0.04],
  ["ITO", [400, 1000], 0.005, 0.04],
  ["ZnO", [500, 600], 0.005, 0.04],
  [{ n: 2, k: 0.1 }, [400, 1000], 0.005, 0.04],
  [{ n: 1.5, k: 1e-4 }, [400, 1000], 0.005, 0.04],
])("%j over %j is fitted passively, and as well as is reported", async (material, band, limit, lossLimit) => {
  const fit = await fitOf(material, band);
  const { error, lossError } = trueErrors(material, fit);
  expect(error).toBeLessThan(limit);
  expect(lossError).toBeLessThan(lossLimit);
  // The corners of a table can lie between the fit's samples.
  expect(Math.abs(fit.error / error - 1)).toBeLessThan(0.3);
  expect(Math.abs(fit.lossError / lossError - 1)).toBeLessThan(0.3);
  const { epsInfinity, damping, poles } = fit.model;
  expect(epsInfinity).toBeGreaterThanOrEqual(1);
  expect(Math.min(damping, ...poles.flatMap((pole) => [pole.strength, pole.damping]))).toBeGreaterThanOrEqual(0);
  expect(poleCount(fit.model)).toBeLessThanOrEqual(6);
});

test.each(["SiO2", "Si3N4", "TiO2"])("%s has no loss, and gets one pole without damping", async (material) => {
  const fit = await fitOf(material, [400, 1000]);
  expect(fit.model).toMatchObject({ plasmaEnergy: 0, poles: [{ damping: 0 }] });
  expect(trueErrors(material, fit).error).toBeLessThan(0.005);
});

test("a material that hardly disperses gets no pole", async () => {
  expect(poleCount((await fitOf("SiO2", [500, 600])).model)).toBe(0);
});

test("no pole inside the band is narrow enough to follow the noise of a table", async () => {
  const [low, high] = [1000, 400].map((wavelength) => PHOTON_EV_NM / wavelength);
  const inside = (await fitOf("Ag", [400, 1000])).model.poles.filter(({ energy }) => energy > low && energy < high);
  expect(inside).not.toEqual([]);
  expect(Math.min(...inside.map(({ damping }) => damping))).toBeGreaterThan(0.049 * Math.sqrt(low * high));
});

test("coarse cells get a lower resonance, which their time step resolves", async () => {
  const highest = async (cellSize) => (await fitOf("SiO2", [400, 1000], cellSize)).model.poles[0].energy;
  const [fine, coarse] = [await highest(4), await highest(40)];
  // The period of the resonance is longer than light takes to cross π cells.
  expect(PHOTON_EV_NM / coarse).toBeGreaterThan(Math.PI * 40);
  expect(PHOTON_EV_NM / fine).toBeLessThan(Math.PI * 40);
});

test("the same data give the same fit", async () => {
  expect(await fitOf("Au", [450, 700])).toEqual(await fitOf("Au", [450, 700]));
});
