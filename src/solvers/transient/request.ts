import type { Kernels } from "../../backend/solve.js";
import type { eos } from "../../backend/wire.js";
import { invalid, OseenError } from "../../errors.js";
import { ownBox } from "../../geometry/bounds.js";
import { turnedFrame } from "../../geometry/frame.js";
import { layerNames } from "../../geometry/particle.js";
import { innerRadius } from "../../geometry/shape.js";
import { contentKeys } from "../../materials/content-key.js";
import { fitWarning, type MaterialFit } from "../../materials/poles.js";
import { listWavelengths } from "../../materials/wavelengths.js";
import { rounded } from "../../wording.js";
import { isMetal, resolve, type Sampled, type Setting, sample, shortestWavelength } from "./materials.js";
import { reciprocal, type Scales, scalesOf } from "./scales.js";
import type { Carrier, CheckedProblem } from "./schema.js";
import { pointsOf, type View, viewOf } from "./snapshots.js";
import { lightOf } from "./source.js";

/** Cells to a wavelength in a material, and across the smallest core: by default, and the fewest without a warning. */
const PER_WAVELENGTH = { usual: 20, least: 8 };
const PER_CORE = { stable: 16, published: 8, least: 4 };
const MOST_WAVELENGTHS = 10_000;

/** A request, with what is needed to present its result. */
export interface Prepared extends Setting {
  request: Omit<eos.Problem, "memoryLimit">;
  cellSize: number;
  view: View | undefined;
  fits: MaterialFit[];
  warnings: string[];
}

/** The core and the coatings of a particle, each with the distance from the core to its outside. */
function layersOf(particle: Carrier, index: number) {
  const { material, coatings = [] } = particle;
  const names = layerNames(particle, index);
  let reach = 0;
  return [{ material, thickness: 0 }, ...coatings].map(({ material, thickness }, i) => {
    reach += thickness;
    return { name: names[i] as string, reach, material };
  });
}

function chooseCellSize(
  { problem, scales, light }: Setting,
  materials: Sampled[],
  fineness: number,
): { cellSize: number; warnings: string[] } {
  const wavelength = Math.min(light.band[0] / scales.index, ...materials.map(shortestWavelength));
  const core = 2 * Math.min(...problem.particles.map(innerRadius));
  // A whole number of cells across the core puts the faces of a cube between them.
  const usual =
    core / Math.ceil(fineness * Math.max(PER_CORE[problem.scheme], (core * PER_WAVELENGTH.usual) / wavelength));
  const { cellSize = usual } = problem;
  const [perWavelength, perCore] = [wavelength / cellSize, core / cellSize];
  const remedy = `so expect a large error. A cellSize of ${rounded(usual, 2)}${scales.lengthName} would do.`;
  const half = light.band[0] / scales.index / 2;
  if (cellSize > Math.min(core, half)) {
    const subject =
      core < half ? `the smallest core, ${rounded(core, 3)}` : `half the shortest wavelength, ${rounded(half, 3)}`;
    const fault = `cellSize is ${cellSize}, which is more than ${subject}${scales.lengthName}.`;
    throw invalid(`${fault} Give about ${rounded(usual, 2)}, or leave it out.`);
  }
  const warnings = [
    ...(perWavelength < PER_WAVELENGTH.least
      ? [`The shortest wavelength in a material has ${rounded(perWavelength, 2)} cells, ${remedy}`]
      : []),
    ...(perCore < PER_CORE.least ? [`The smallest core is ${rounded(perCore, 2)} cells across, ${remedy}`] : []),
  ];
  return { cellSize, warnings };
}

/** Harmonics of the paper's current that mean nothing. */
function harmonicWarnings({ problem, light, wavelengths }: Setting): string[] {
  const index = problem.particles.findIndex(({ current }) => current?.beta);
  if (index < 0) return [];
  if (problem.particles.every(({ current }) => !current?.alpha || !current.beta)) {
    return [
      `particles[${index}].current has beta but no alpha, so it carries no charge and makes no harmonic. What the spectra ` +
        "show there is noise. A material's own electrons are linear: give them as alpha and gamma.",
    ];
  }
  if (wavelengths.every((wavelength) => wavelength > light.band[1] / 3)) return [];
  return [
    "The wavelengths reach the third harmonic. That and higher ones have no limit as cellSize falls, since the surface " +
      "charge of this current has no thickness: the energy of the third grows as 1 / cellSize².",
  ];
}

/** In the kernel's units, where J and ρ are divided by the permittivity of the surroundings too. */
function scaledCurrent({ current }: Carrier, { index, speed }: Scales): Pick<eos.Material, "current"> {
  if (!current) return {};
  const { alpha, beta, gamma } = current;
  return { current: { alpha: alpha / (index * speed) ** 2, beta: beta / speed ** 2, gamma: gamma / speed } };
}

/** Likewise over the permittivity of the surroundings. */
function scaledSusceptibility(
  { chi2, chi3, rotation = [0, 0, 0] }: Carrier,
  { index }: Scales,
): Pick<eos.Material, "nonlinear"> {
  if (!chi2 && !chi3) return {};
  const entry = (i: number, j: number, k: number): number => {
    const [own, swapped] = [
      [i, j, k],
      [i, k, j],
    ].map((axes) => chi2?.[axes.map((axis) => "xyz"[axis]).join("")]);
    return (own ?? swapped ?? 0) / index ** 2;
  };
  const three = <Item>(of: (axis: number) => Item): [Item, Item, Item] => [of(0), of(1), of(2)];
  const tensor = three((i) => three((j) => three((k) => entry(i, j, k))));
  return { nonlinear: { chi2: tensor, axes: turnedFrame(rotation), chi3: (chi3 ?? 0) / index ** 2 } };
}

/** Sets up the source, fits the materials and chooses the cell size: `fineness` times less than usual, unless it is given. */
export async function prepare(kernels: Kernels, problem: CheckedProblem, fineness: number): Promise<Prepared> {
  const { scheme, steps, duration, timeStep, decay, probes } = problem;
  const scales = scalesOf(problem);
  const wavelengths = problem.wavelengths ? listWavelengths(problem.wavelengths) : [];
  if (wavelengths.length > MOST_WAVELENGTHS) {
    throw new OseenError(
      "TOO_LARGE",
      `There are ${wavelengths.length} wavelengths, but a pulse gives at most ${MOST_WAVELENGTHS}. Use fewer.`,
    );
  }
  const setting = { problem, scales, wavelengths, light: await lightOf(kernels, problem, scales, wavelengths) };
  const view = viewOf(setting);

  const layers = problem.particles.map(layersOf);
  const [distinct, keyOf] = [new Map<string, Sampled>(), contentKeys()];
  for (const { name, material } of layers.flat()) {
    const key = keyOf(material);
    if (!distinct.has(key)) distinct.set(key, sample({ material, path: `${name}.material` }, setting));
  }
  const { cellSize, warnings } = chooseCellSize(setting, [...distinct.values()], fineness);
  const [media, fits] = [new Map<string, eos.Material>(), [] as MaterialFit[]];
  for (const [key, sampled] of distinct) {
    const resolved = await resolve(kernels, sampled, setting, cellSize);
    media.set(key, resolved.medium);
    fits.push(...resolved.fits);
    if (sampled.warning) warnings.push(sampled.warning);
  }
  warnings.push(...fits.flatMap((fit) => fitWarning(fit, scales.lengthName)));
  warnings.push(...harmonicWarnings(setting));
  const metal = wavelengths.length > 0 && problem.tolerance === undefined && [...distinct.values()].find(isMetal);
  if (metal) {
    warnings.push(
      `${metal.path} is a metal. Cells that its surface cuts have resonances of their own, which can raise a ` +
        "weak absorption by a half or more. Give a tolerance to have that checked, or for a spectrum alone use scatter.",
    );
  }

  const particles = problem.particles.map((particle, index) => {
    const { material, center, rotation, coatings, current, chi2, chi3, ...shape } = particle;
    if (material === "pec" && (current || chi2 || chi3)) {
      throw invalid(
        `particles[${index}] is "pec", which no field enters. Leave its ${current ? "current" : "chi2 and chi3"} out.`,
      );
    }
    const resolved = (layers[index] ?? []).map((layer, i) => ({
      ...layer,
      material: {
        ...(media.get(keyOf(layer.material)) as eos.Material),
        ...(i === 0 && { ...scaledCurrent(particle, scales), ...scaledSusceptibility(particle, scales) }),
      },
    }));
    return { shape, placement: ownBox(particle), layers: resolved };
  });
  const request: Prepared["request"] = {
    ...{ scheme, particles, source: setting.light.source, cellSize, decay, probes },
    timeStep: timeStep && timeStep * scales.speed,
    end: steps ? { steps } : duration ? { time: duration * scales.speed } : "decayed",
    snapshots: { times: view?.times ?? [], points: view ? pointsOf(view) : [] },
    wavenumbers: wavelengths.map((wavelength) => reciprocal(scales, wavelength)),
    units: { speed: scales.speed, timeName: scales.timeName },
  };
  return { ...setting, request, cellSize, view, fits, warnings };
}
