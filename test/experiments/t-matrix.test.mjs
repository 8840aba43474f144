import { mie, readTMatrix, tMatrix, writeTMatrix } from "oseen";
import { expect, test } from "vitest";
import { withHdf5 } from "../../dist/t-matrix/hdf5.js";
import { rejection } from "../support/failure.mjs";
import { CROSS_SECTIONS, expectNear, expectPowers } from "../support/powers.mjs";
import { sphere } from "../support/spectra.mjs";

const entryOf = ({ modes, matrices }, row, column, sample = 0) => {
  const place = 2 * (row * modes.length + column);
  return [matrices[sample][place], matrices[sample][place + 1]];
};
const normOf = (values) => Math.sqrt(values.reduce((sum, value) => sum + value * value, 0));

/** The Frobenius norms of T + T† + 2 T†T, and of T minus its reciprocal image, over that of T. */
function defectsOf(result) {
  const [{ modes }, unitary, reciprocal] = [result, [], []];
  const opposite = modes.map(({ m }, place) => place - 4 * m);
  for (const a of modes.keys()) {
    for (const b of modes.keys()) {
      const [[re, im], [x, y]] = [entryOf(result, a, b), entryOf(result, b, a)];
      const sums = [re + x, im - y];
      for (const row of modes.keys()) {
        const [[p, q], [r, s]] = [entryOf(result, row, a), entryOf(result, row, b)];
        sums[0] += 2 * (p * r + q * s);
        sums[1] += 2 * (p * s - q * r);
      }
      const [sign, image] = [(-1) ** (modes[a].m + modes[b].m), entryOf(result, opposite[b], opposite[a])];
      unitary.push(...sums);
      reciprocal.push(re - sign * image[0], im - sign * image[1]);
    }
  }
  return [unitary, reciprocal].map((defect) => normOf(defect) / normOf(result.matrices[0]));
}

test("a sphere's diagonal is minus Mie's a and b", async () => {
  const [small, x] = [await tMatrix(sphere(1, 2, { degree: 2 })), (2 * Math.PI) / 500];
  expect(small.modes.slice(0, 3)).toEqual([
    { l: 1, m: -1, polarization: "electric" },
    { l: 1, m: -1, polarization: "magnetic" },
    { l: 1, m: 0, polarization: "electric" },
  ]);
  expectNear(entryOf(small, 2, 2), [0, x ** 3 / 3], 1e-3);
  expectNear(entryOf(small, 3, 3), [0, x ** 5 / 15], 1e-3);
  const problem = sphere(120, "Si", { wavelengths: [500, 700] });
  expectPowers(await tMatrix(problem), await mie(problem), { paths: CROSS_SECTIONS });
});

const pair = [
  [30, 0, -20],
  [-20, 25, 10],
].map((center) => ({ shape: "sphere", radius: 25, material: 2.5, center }));

test("a cluster without loss is unitary and reciprocal, to its estimate", async () => {
  const [got, exact] = await Promise.all(
    [1e-3, 1e-6].map((tolerance) => tMatrix({ particles: pair, wavelengths: [500], tolerance })),
  );
  expect(got.degree).toBeLessThan(exact.degree);
  expect(Math.max(...defectsOf(exact))).toBeLessThan(1e-6);
  const errors = exact.modes.flatMap((_, a) =>
    exact.modes.flatMap((_, b) =>
      entryOf(exact, a, b).map((part, i) => part - (Math.max(a, b) < got.modes.length ? entryOf(got, a, b)[i] : 0)),
    ),
  );
  expect(normOf(errors) / normOf(exact.matrices[0])).toBeLessThan(got.errorEstimate[0]);
  expect([got.converged, got.errorEstimate[0] <= 1e-3]).toEqual([true, true]);
});

test("so is a turned box", { tags: "slow" }, async () => {
  const particles = [{ shape: "box", size: [60, 80, 100], rounding: 20, material: 2, rotation: [10, 40, 70] }];
  const got = await tMatrix({ particles, wavelengths: [600], tolerance: 1e-2 });
  expect(got.converged).toBe(true);
  expect(Math.max(...defectsOf(got))).toBeLessThan(got.errorEstimate[0]);
});

test("a spheroid has the dipole entry of the null-field method", { tags: "slow" }, async () => {
  const particles = [
    { shape: "ellipsoid", semiAxes: [20, 20, 40], material: { eps: [-12.647990505555217, 1.1274711203011365] } },
  ];
  const got = await tMatrix({ particles, medium: 1.33, wavelengths: [650], degree: 3, tolerance: 1e-4 });
  // With 13 degrees. That method's entries depend on where it is cut: 3 degrees give −0.1477522 + 0.2064814i.
  expectNear(entryOf(got, 2, 2), [-0.148274234, 0.206759122], got.errorEstimate[0]);
});

test("a degree that is too low is warned of", async () => {
  const got = await tMatrix({ particles: pair, wavelengths: [500], degree: 1 });
  expect([got.modes.length, got.converged]).toEqual([6, true]);
  expect(got.warnings).toEqual([expect.stringMatching(/degree is 1, which leaves out 0.\d+ of the matrix at 500 nm/)]);
});

test("a file gives back what was written", async () => {
  const { wavelengths, medium, degree, modes, matrices } = await tMatrix({
    particles: pair,
    medium: 1.5,
    wavelengths: [500, 650],
    degree: 2,
  });
  const data = { wavelengths, medium, degree, modes, matrices };
  expect(await readTMatrix(await writeTMatrix(data, { name: "Two spheres" }))).toEqual(data);
  expect(await rejection(writeTMatrix({ ...data, degree: 3 }))).toMatch(/one whole matrix per wavelength/);
});

/** A file of one matrix by helicity, with m = 0 only, as other programs write them. */
async function foreign({
  unit = "THz",
  polarization = ["negative", "positive"],
  embedding = { refractive_index: 1.4 },
} = {}) {
  const { bytes } = await withHdf5(undefined, (file) => {
    const data = new Map([
      ["r", Float64Array.of(1, 0, 0, 3)],
      ["i", Float64Array.of(0, 0, 0, 2)],
    ]);
    file.create_dataset({
      name: "tmatrix",
      data,
      dtype: [
        ["r", "<d"],
        ["i", "<d"],
      ],
      shape: [2, 2],
    });
    file.create_dataset({ name: "frequency", data: 599.584916, dtype: "<d" }).create_attribute("unit", unit);
    const [modes, around] = [file.create_group("modes"), file.create_group("embedding")];
    for (const [name, data] of Object.entries({
      l: BigInt64Array.of(1n, 1n),
      m: BigInt64Array.of(0n, 0n),
      polarization,
    }))
      modes.create_dataset({ name, data });
    for (const [name, data] of Object.entries(embedding)) around.create_dataset({ name, data, dtype: "<d" });
  });
  return bytes;
}

test("helicities, frequencies and missing waves are converted", async () => {
  const got = await readTMatrix(await foreign());
  expectNear([got.wavelengths, got.medium, [got.degree]], [500, 1.4, 1], 1e-12);
  expectNear(
    [
      [2, 2],
      [2, 3],
      [3, 2],
      [3, 3],
      [0, 0],
    ].map(([a, b]) => entryOf(got, a, b)),
    [2, 1, 1, 1, 1, 1, 2, 1, 0, 0],
    1e-12,
  );
});

test.each([
  [() => foreign({ unit: "nm" }), /BAD_FILE.*the unit "nm", which is no frequency/],
  [() => foreign({ polarization: ["electric", "electric"] }), /BAD_FILE.*twice/],
  [() => foreign({ polarization: ["up", "down"] }), /BAD_FILE.*no spherical wave/],
  [() => foreign({ embedding: { relative_permeability: 2 } }), /BAD_FILE.*magnetic or chiral/],
  [async () => (await withHdf5(undefined, () => {})).bytes, /BAD_FILE.*no dataset tmatrix/],
  [async () => (await foreign()).slice(0, 900), /BAD_FILE.*cannot be read as HDF5/],
  [() => new TextEncoder().encode("l,m\n1,0\n"), /BAD_FILE.*cannot be read as HDF5/],
  [() => "rod.tmat.h5", /INVALID_INPUT.*Read the file first/],
])("bad file %# is refused", async (make, message) => {
  expect(await rejection(readTMatrix(await make()))).toMatch(message);
});
