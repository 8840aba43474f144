// Layers that do not change with depth, on one thread: diffract's modal route beside its cell route and fmmax (RCWA).
import { diffract } from "oseen";
import { distances } from "./patterns.mjs";
import { measure, ONE_THREAD, peerPython, printTable } from "./support.mjs";

/** @typedef {import("oseen").DiffractProblem} Problem */

const TOLERANCES = [1e-3, 1e-4];
/** The counts of terms that fmmax tries, and its pixels along a period, on whose borders the straight walls lie. */
const LATTICE = { ladder: [21, 37, 57, 81, 113, 145, 197, 293], pixels: 300 };
const GRATING = { ladder: [15, 21, 27, 33, 45, 57, 71], pixels: 1800 };

/**
 * @param {Problem["period"]} period
 * @param {number} thickness
 * @param {import("oseen").Inclusion} inclusion
 * @param {number} below
 * @param {number} wavelength
 * @param {{ theta?: number | number[], phi?: number }} [angles]
 * @returns {Problem}
 */
const layerOf = (period, thickness, inclusion, below, wavelength, angles) => ({
  period,
  layers: [{ thickness, material: 1, inclusions: [inclusion] }],
  below,
  wavelengths: [wavelength],
  light: { ...angles, polarization: "p" },
});

/** @type {import("oseen").Inclusion} */
const pillar = { shape: "cylinder", radius: 60, material: 2.4 };
const fin = (/** @type {number} */ rotation) =>
  layerOf([300, 300], 400, { shape: "box", size: [200, 90], rotation, material: 2 }, 1.45, 700);
const theta = Array.from({ length: 200 }, (_, i) => (60 * i) / 199);

/** @type {[string, Problem, boolean][]} with whether the cell route is quick enough to take part */
const CASES = [
  ["Pillar", layerOf([280, 280], 600, pillar, 1.46, 532), true],
  ["Fin", fin(0), true],
  ["Fin, turned by 30°", fin(30), false],
  ["Pillar at theta 20, phi 30", layerOf([280, 280], 600, pillar, 1.46, 532, { theta: 20, phi: 30 }), false],
  [
    "Pillar, hexagonal lattice",
    layerOf(
      [
        [280, 0],
        [140, 140 * Math.sqrt(3)],
      ],
      600,
      pillar,
      1.46,
      532,
    ),
    true,
  ],
  ["Grating at 200 angles", layerOf(900, 320, { shape: "ridge", width: 400, material: 2 }, 1.5, 600, { theta }), true],
];

/** The result, with the least processor time of as many solves as fit into two seconds, but at most ten. */
async function timed(/** @type {Problem} */ problem) {
  for (let [count, seconds, total] = [1, Number.POSITIVE_INFINITY, 0]; ; count++) {
    const start = process.cpuUsage();
    const result = await diffract(problem, { threads: 1 });
    const { user, system } = process.cpuUsage(start);
    [seconds, total] = [Math.min(seconds, (user + system) / 1e6), total + (user + system) / 1e6];
    if (count === 10 || total > 2) return { result, seconds };
  }
}

/**
 * The largest error of one of fmmax's results in a power, and that in a power or in the p amplitudes of order 0.
 *
 * @param {any} peer
 * @param {any} problem
 * @param {import("oseen").Diffraction} truth
 */
function errorsOf(peer, { below, light }, truth) {
  const powers = truth.orders.flatMap((orders, i) =>
    orders.flatMap((own) => {
      const place = peer.orders.findIndex((/** @type {number[]} */ order) => String(order) === String(own.order));
      return [own.reflectance - peer.reflectance[i][place], own.transmittance - peer.transmittance[i][place]].map(
        Math.abs,
      );
    }),
  );
  const amplitudes = truth.orders.flatMap((orders, i) => {
    const [own, sine] = [
      orders.find(({ order }) => String(order) === "0,0"),
      Math.sin(([light.theta ?? 0].flat()[i] * Math.PI) / 180),
    ];
    // The admittance of a p wave is n / cos θ.
    const scales = {
      reflected: 1,
      transmitted: Math.sqrt(below * Math.sqrt((1 - sine ** 2) / (1 - (sine / below) ** 2))),
    };
    return /** @type {const} */ (["reflected", "transmitted"]).map((side) =>
      Math.hypot(...(own?.[side]?.p ?? []).map((part, j) => part - scales[side] * peer[side][i][j])),
    );
  });
  return { powers: Math.max(...powers), all: Math.max(...powers, ...amplitudes) };
}

const jobs = CASES.flatMap(([, problem]) => {
  const { ladder, pixels } = typeof problem.period === "number" ? GRATING : LATTICE;
  return ladder.map((terms) => ({ problem, terms, pixels }));
});
const XLA_FLAGS = "--xla_cpu_multi_thread_eigen=false intra_op_parallelism_threads=1";
/** @type {{ results: any[] }} */
const { results } = measure(peerPython(), "bench/peers/fmmax_layer.py", jobs, { ...ONE_THREAD, XLA_FLAGS });

const rows = [];
for (const [name, problem, hasCell] of CASES) {
  const truth = await diffract({ ...problem, tolerance: 3e-6 });
  const peers = results
    .filter((_, i) => jobs[i]?.problem === problem)
    .map((peer) => ({ ...peer, ...errorsOf(peer, problem, truth) }));
  for (const tolerance of TOLERANCES) {
    const { result, seconds } = await timed({ ...problem, tolerance });
    const cell = hasCell && tolerance === 1e-3 && (await timed({ ...problem, tolerance, method: { route: "cell" } }));
    const columns = (/** @type {"all" | "powers"} */ measured) => {
      const enough = peers.find((peer) => peer[measured] <= tolerance);
      const [peer, bound] = enough ? [enough, ""] : [peers.at(-1), "> "];
      return [
        `${bound}${peer.terms}`,
        `${bound}${peer.seconds.toPrecision(2)}`,
        `${bound}${(peer.seconds / seconds).toFixed(1)}`,
      ];
    };
    const [[terms = "", own = "", ratio = ""], [, , onPowers = ""]] = [columns("all"), columns("powers")];
    rows.push({
      Case: name,
      Tolerance: tolerance.toExponential(),
      Seconds: seconds.toPrecision(2),
      "True error": Math.max(...distances(result, truth)).toExponential(1),
      "Cell route": cell ? cell.seconds.toPrecision(2) : "",
      "fmmax terms": terms,
      "fmmax seconds": own,
      "Over oseen": ratio,
      "On powers alone": onPowers,
    });
  }
}
printTable("Patterned layers beside fmmax, in seconds of one thread", rows);

const discs = {
  period: [300, 300],
  layers: [
    { thickness: 30, material: 1, inclusions: [{ shape: "cylinder", radius: 60, material: "Au" }] },
    { thickness: 20, material: "SiO2" },
  ],
  below: "Au",
  wavelengths: { from: 600, to: 890, count: 30 },
};
printTable(
  "Gold discs over a mirror, at 30 wavelengths",
  [1e-2, 1e-3].map((tolerance) => {
    const job = { solver: "diffract", problem: { ...discs, tolerance }, threads: 1, warmUps: 1 };
    const { converged, unknowns, seconds, peakBytes } = measure(process.execPath, "bench/oseen-optics.mjs", job);
    return {
      Tolerance: tolerance.toExponential(),
      Converged: converged,
      Unknowns: unknowns,
      Seconds: seconds.toPrecision(2),
      "Peak MB": Math.round(peakBytes / 1e6),
    };
  }),
);
