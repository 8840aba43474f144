// periodicGreen beside treams' lattice sums: values at 12 digits, on one thread, by CPU time.
import { latticePoints } from "./lattice-points.mjs";
import { measure, ONE_THREAD, peerPython, printTable } from "./support.mjs";

const COUNTS = { exact: 16, treams: 1000, sums: 100_000, table: 1_000_000 };
const LATTICES = [
  { kind: "line-sources", period: 1 },
  { kind: "point-chain", period: 1 },
  {
    kind: "point-grid",
    vectors: [
      [1, 0],
      [0.3, 1],
    ],
  },
];
const python = peerPython();

/**
 * The largest error at a point, relative to the value there.
 * @param {(number | null)[]} got
 * @param {number[]} exact
 */
function largestError(got, exact) {
  let largest = 0;
  for (let i = 0; i < exact.length; i += 2) {
    const [re = 0, im = 0] = exact.slice(i, i + 2);
    const miss = Math.hypot((got[i] ?? Number.NaN) - re, (got[i + 1] ?? Number.NaN) - im);
    largest = Math.max(largest, miss / Math.hypot(re, im));
  }
  return largest;
}

/**
 * @param {(typeof LATTICES)[number]} lattice
 * @param {number} wavelengths in one period
 * @param {boolean} flat whether the points lie on the lattice's own line or plane
 */
function compare(lattice, wavelengths, flat) {
  const k = 2 * Math.PI * wavelengths;
  const isGrid = lattice.kind === "point-grid";
  const wave = { lattice, k, bloch: [0.3 * k, isGrid ? 0.1 * k : 0] };
  const box = flat ? [1, isGrid ? 1 : 0, 0] : [1, 1, 1];
  const top = flat ? 0 : lattice.kind === "point-chain" ? Math.SQRT1_2 : 0.5;
  /** @type {(script: string, count: number) => any} */
  const peer = (script, count) =>
    measure(python, `bench/peers/${script}`, { ...wave, points: [...latticePoints(count, box)] }, ONE_THREAD);
  /** @type {(count: number, table?: object) => any} */
  const oseen = (count, table) => {
    const problem = { ...wave, convention: "physics", digits: 12, table };
    return measure(process.execPath, "bench/oseen-lattice.mjs", { problem, count, box, reported: COUNTS.exact });
  };
  const exact = peer("exact_lattice.py", COUNTS.exact).value;
  const runs = [
    { name: "treams", count: COUNTS.treams, ...peer("treams_lattice.py", COUNTS.treams) },
    { name: "oseen, sums", count: COUNTS.sums, ...oseen(COUNTS.sums) },
    { name: "oseen, table", count: COUNTS.table, ...oseen(COUNTS.table, { heights: [0, top] }) },
  ];
  return runs.map(({ name, count, seconds, value, peakBytes }) => ({
    Lattice: lattice.kind,
    "Period (λ)": wavelengths,
    Solver: name,
    Points: count,
    Error: largestError(value, exact).toExponential(0),
    "µs a point": Number(((1e6 * seconds) / count).toPrecision(3)),
    "Peak (MB)": Math.round(peakBytes / 1e6),
    "Rate over treams": Math.round(count / seconds / (runs[0].count / runs[0].seconds)),
  }));
}

for (const flat of [false, true]) {
  printTable(
    `Periodic Green's functions, points ${flat ? "on the lattice's line or plane" : "in a cube one period wide"}`,
    LATTICES.flatMap((lattice) => [0.5, 5.5].flatMap((wavelengths) => compare(lattice, wavelengths, flat))),
  );
}
