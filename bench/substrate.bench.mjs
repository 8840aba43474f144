// Spectra on substrates at 1e-3: a gold sphere on glass beside smuthi, and the memory of a particle on a mirror.
import { oseenContestant, permittivities, rowOf, THREADS } from "./scattering.mjs";
import { fastestOf, measure, printTable, smuthiPython } from "./support.mjs";

const [RADIUS, GLASS] = [40, 1.52];
const wavelengths = Array.from({ length: 101 }, (_, i) => 450 + 3 * i);
const onGlass = { particles: [{ shape: "sphere", radius: RADIUS, material: "Au" }], substrate: GLASS, wavelengths };
const [python, job] = [smuthiPython(), { radius: RADIUS, wavelengths, eps: permittivities("Au", wavelengths) }];

/** @type {(settings: object, threads: number) => any} */
const smuthi = (settings, threads) => {
  const limits = { OMP_NUM_THREADS: `${threads}`, OPENBLAS_NUM_THREADS: `${threads}` };
  return measure(python, "bench/peers/smuthi_sphere.py", { ...job, settings: { index: GLASS, ...settings } }, limits);
};

// Multipoles converge slowly where the sphere touches, so the truth is ours. smuthi's fine run shows how far they agree.
const exact = oseenContestant({ ...onGlass, tolerance: 1e-6 })();
const runs = {
  ...fastestOf(2, { oseen: oseenContestant(onGlass), smuthi: (round) => smuthi({}, round % 2 === 0 ? THREADS : 1) }),
  "smuthi, fine": smuthi({ degree: 16, step: 0.01, tailPoints: 200, angles: 400 }, 1),
};
/** @type {Record<string, any>} */
const { oseen: usual } = runs;
printTable(
  `Gold sphere on glass, 101 wavelengths, ${THREADS} threads`,
  Object.entries(runs).map(([name, run]) => rowOf(name, run, exact, usual)),
);

const onMirror = {
  particles: [{ shape: "sphere", radius: RADIUS, facet: 20, material: "Au" }],
  substrate: { layers: [{ thickness: 1, material: 1.45 }], below: "Au" },
  light: { direction: [0.82, 0, -0.57], polarization: "p" },
  wavelengths: { from: 500, to: 900, count: 101 },
};
const rows = [20, undefined].map((facet) => {
  const run = oseenContestant({ ...onMirror, particles: [{ ...onMirror.particles[0], facet }] })();
  return {
    Facet: facet ?? "none",
    Converged: String(run.converged),
    Unknowns: run.unknowns,
    Seconds: run.seconds.toPrecision(2),
    "Peak MB": Math.round(run.peakBytes / 1e6),
  };
});
printTable(`Gold sphere 1 nm above a gold mirror, 101 wavelengths, ${THREADS} threads`, rows);
