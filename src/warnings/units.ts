/** Lengths that are valid in nanometres, but were more likely meant in micrometres or metres. */
import type { Material } from "../materials/schema.js";
import { namesUnit } from "../materials/wavelengths.js";
import { greatest, least } from "../numerics/lists.js";
import { rounded } from "../wording.js";
import { type Body, bodiesOf, materialsOf, type Named, type OpticalProblem, wavelengthsOf } from "./problem.js";

/** In nm. Below it lie X-rays and the extreme ultraviolet, but also the whole mid infrared if it is typed in µm. */
const SHORTEST_LIGHT = 30;
/** In nm. Nobody solves for gamma rays, so a smaller number is in metres. */
const SHORTEST_X_RAY = 0.005;
/** In nm: a little less than graphene's 0.335, the thinnest sheet that there is. */
const THINNEST = 0.3;
/** In nm. A smaller particle is a molecule, which has no refractive index. */
const SMALLEST_PARTICLE = 2;
/** In nm: finer than any lithography. */
const SHORTEST_PERIOD = 5;
/** In wavelengths. A layer loses its fringes only if it is many wavelengths thick. */
const THINNEST_INCOHERENT = 2;

/** The keys that give a size, each with the factor that makes it a full width. */
const WIDTHS = {
  radius: 2,
  tubeRadius: 2,
  semiAxes: 2,
  size: 1,
  length: 1,
  height: 1,
  width: 1,
  topWidth: 1,
  topRadius: 2,
  topSize: 1,
  thickness: 1,
};

/** For X-rays every index is a little under 1. A user's own table is trusted, since it reaches those wavelengths. */
function suitsXRays(material: Material): boolean {
  if (typeof material === "string") return false;
  if (typeof material === "number") return material <= 1.05;
  if ("model" in material) return material.model === "dataset";
  const [real = 1, loss = 0] = "eps" in material ? [material.eps].flat() : [material.n, material.k];
  return real > 0.4 && real <= 1.05 && loss < 0.5;
}

function wavelengthSlip(path: string, shortest: number): string {
  const [unit, factor] = shortest < SHORTEST_X_RAY ? ["m", 1e9] : ["µm", 1e3];
  const [given, meant] = [rounded(shortest), rounded(shortest * factor)];
  const withUnit = path === "wavelengths" ? `, or { values: [${given}], unit: "${unit}" }; "eV" is a unit too` : "";
  return (
    `${path} has ${given} nm, far below the wavelengths of light. Lengths are in nanometres, not micrometres or ` +
    `metres: if this is ${given} ${unit}, pass ${meant}${withUnit}. Check the sizes as well.`
  );
}

const sizeSlip = (path: string, value: number, reason: string): string =>
  `${path} ${rounded(value)} nm, ${reason}. Lengths are in nanometres: if this is ${rounded(value)} µm, pass ${rounded(value * 1e3)}.`;

/** Each size that is written in a body, and the full width that it stands for. */
function sizesOf([path, body]: Named<Body>): { path: string; value: number; width: number }[] {
  return Object.entries(WIDTHS).flatMap(([key, factor]) => {
    const given: number | number[] = Reflect.get(body, key) ?? [];
    const place = (i: number): string => `${path}.${key}${Array.isArray(given) ? `[${i}]` : ""}`;
    return [given].flat().map((value, i) => ({ path: place(i), value, width: factor * value }));
  });
}

/** The longest side of the box around some points, whose coordinates follow one another. */
function extentOf(coordinates: ArrayLike<number>, dimension: number): number {
  const all = Array.from(coordinates);
  const along = (axis: number): number[] => all.filter((_, i) => i % dimension === axis);
  return greatest(Array.from({ length: dimension }, (_, axis) => greatest(along(axis)) - least(along(axis))));
}

function bodySlip([path, body]: Named<Body>): string | undefined {
  const sizes = sizesOf([path, body]);
  const thin = sizes.find(({ width }) => width > 0 && width < THINNEST);
  if (thin) return sizeSlip(`${thin.path} is`, thin.value, "less than an atom");
  if ("thickness" in body || body.parts) return undefined;
  const key = "profile" in body ? "profile" : "vertices";
  const outline = key in body ? extentOf((Reflect.get(body, key) as number[][]).flat(), 2) : 0;
  const [widest = { path: `${path}.${key}`, value: outline, width: outline }] = sizes.toSorted(
    (a, b) => b.width - a.width,
  );
  if (widest.width >= SMALLEST_PARTICLE) return undefined;
  return sizeSlip(`${widest.path} ${outline ? "span" : "is"}`, widest.value, "the size of a molecule");
}

function sizeSlips(problem: OpticalProblem, longestWavelength: number): string[] {
  const { period, mesh, layers = [] } = problem;
  const slips = bodiesOf(problem).flatMap((body) => bodySlip(body) ?? []);
  const pitch = least([period ?? Infinity].flat().map((vector) => Math.hypot(...[vector].flat())));
  if (pitch < SHORTEST_PERIOD) slips.unshift(sizeSlip("period has", pitch, "finer than any pattern"));
  const across = mesh ? extentOf(mesh.nodes, 3) : Infinity;
  if (across < SMALLEST_PARTICLE) {
    slips.push(
      `mesh is ${rounded(across, 3)} nm across, the size of a molecule. If its file is in µm, give unit: "um".`,
    );
  }
  for (const [i, { thickness, coherent }] of layers.entries()) {
    if (coherent || thickness < THINNEST || thickness >= THINNEST_INCOHERENT * longestWavelength) continue;
    slips.push(sizeSlip(`layers[${i}].thickness is`, thickness, "too thin for a layer that is not coherent"));
  }
  return slips;
}

/** One warning at most: the first likely slip, and how many more there are. */
export function unitSlips(problem: OpticalProblem): string[] {
  if (problem.units === "natural") return [];
  const [path, wavelengths] = wavelengthsOf(problem);
  const shortest = least([Infinity, ...wavelengths]);
  if (shortest < SHORTEST_LIGHT) {
    const isForXRays = shortest >= SHORTEST_X_RAY && materialsOf(problem).every(([, it]) => suitsXRays(it));
    return isForXRays || namesUnit(problem.wavelengths) ? [] : [wavelengthSlip(path, shortest)];
  }
  const [first, ...others] = sizeSlips(problem, greatest([0, ...wavelengths]));
  const more = others.length === 1 ? "1 more size looks" : `${others.length} more sizes look`;
  return first === undefined ? [] : [others.length > 0 ? `${first} ${more} the same.` : first];
}
