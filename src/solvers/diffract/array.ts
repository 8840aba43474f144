import type { Kernels } from "../../backend/solve.js";
import type { Vector } from "../../geometry/vector.js";
import { rounded } from "../../wording.js";
import { runsOf, solveInGroups } from "./groups.js";
import { shiftsNear } from "./pattern.js";
import type { Request } from "./request.js";
import type { Solved } from "./result.js";

/** The narrowest gap to an interface, over the longest semi-axis. Between two particles it is twice that. */
const NARROWEST = 0.04;
/** The longest semi-axis of an ellipsoid over its shortest. */
const MOST_ASPECT = 6;
/** The host's wavenumber times the longest semi-axis, and the wavelengths of one kernel call. */
const LIMITS = { sphere: { size: 15, wavelengths: 400 }, ellipsoid: { size: 6, wavelengths: 128 } };

interface Particle {
  path: string;
  host: number;
  semiAxes: Vector;
  radius: number;
  /** Its z is the depth in the stack. */
  centre: Vector;
}

const limitsOf = (semiAxes: Vector): typeof LIMITS.sphere =>
  LIMITS[Math.min(...semiAxes) === Math.max(...semiAxes) ? "sphere" : "ellipsoid"];

/** The depth of each layer's top, and of the last one's bottom. */
function facesOf({ layers }: Request): number[] {
  let depth = 0;
  return [0, ...layers.map(({ thickness }) => (depth += thickness))];
}

/** A text stands for an inclusion of another shape, and says so. */
function particlesOf(request: Request): (Particle | string)[] {
  const faces = facesOf(request);
  return request.layers.flatMap(({ inclusions, material: host }, layer) =>
    inclusions.map(({ shape, centre: [x, y, z] }, index): Particle | string => {
      const path = `layers[${layer}].inclusions[${index}]`;
      if (shape.shape !== "ellipsoid") return `${path} is a ${shape.shape}, and not a sphere or an ellipsoid`;
      const { semiAxes } = shape;
      return { path, host, semiAxes, radius: Math.max(...semiAxes), centre: [x, y, z + (faces[layer] as number)] };
    }),
  );
}

function ownObstacle({ materials, wavelengths }: Request, particle: Particle): string | undefined {
  const { path, semiAxes, radius } = particle;
  const host = materials[particle.host];
  if (!host || [...host.eps, ...host.mu].some(([real, loss]) => loss !== 0 || real <= 0)) {
    return `the medium around ${path} is not transparent`;
  }
  if (radius > MOST_ASPECT * Math.min(...semiAxes)) {
    return `the axes of ${path} differ by more than a factor of ${MOST_ASPECT}`;
  }
  const index = (i: number): number => Math.sqrt((host.eps[i]?.[0] as number) * (host.mu[i]?.[0] as number));
  const isTooShort = (wavelength: number, i: number): boolean =>
    (2 * Math.PI * index(i) * radius) / wavelength > limitsOf(semiAxes).size;
  const short = wavelengths.find(isTooShort);
  return short === undefined ? undefined : `${path} is too large for the wavelength of ${rounded(short)} nm`;
}

/** The depths between which the medium around a depth goes on unchanged. */
function hostSpan(request: Request, { host, centre }: Particle): [number, number] {
  const [faces, { above, below, layers }] = [facesOf(request), request];
  const foreign = layers.flatMap(({ material, thickness }, i) =>
    material === host || thickness === 0 ? [] : faces.slice(i, i + 2),
  );
  const interfaces = [...(above === host ? [] : [0]), ...foreign, ...(below === host ? [] : faces.slice(-1))];
  return [
    interfaces.findLast((depth) => depth < centre[2]) ?? Number.NEGATIVE_INFINITY,
    interfaces.find((depth) => depth > centre[2]) ?? Number.POSITIVE_INFINITY,
  ];
}

function faceObstacle([top, bottom]: [number, number], first: Particle, particle: Particle): string | undefined {
  const { path, centre, semiAxes, radius } = particle;
  const distance = Math.min(centre[2] - top, bottom - centre[2]);
  if (distance < 0) return `an interface lies between ${first.path} and ${path}`;
  const least = NARROWEST * radius;
  return distance - semiAxes[2] < least ? `${path} is within ${rounded(least, 2)} nm of an interface` : undefined;
}

function neighbourObstacle({ lattice }: Request, own: Particle, other: Particle): string | undefined {
  const [x, y, z] = own.centre.map((value, axis) => value - (other.centre[axis] as number)) as Vector;
  const least = 2 * NARROWEST * Math.max(own.radius, other.radius);
  const reach = own.radius + other.radius + least;
  for (const [u, v] of shiftsNear(lattice, [x, y], reach)) {
    if (Math.hypot(x + u, y + v, z) >= reach || (own === other && u === 0 && v === 0)) continue;
    const neighbour = own === other ? "its copy in a neighbouring cell" : other.path;
    return `the spheres around ${own.path} and ${neighbour} are less than ${rounded(least, 2)} nm apart`;
  }
  return undefined;
}

/** Why the array route cannot solve a problem that has inclusions, as a clause; or nothing if it can. */
export function arrayObstacle(request: Request): string | undefined {
  const all = particlesOf(request);
  const misshapen = all.find((particle) => typeof particle === "string");
  if (misshapen !== undefined) return misshapen;
  const thick = request.layers.findIndex(({ coherent }) => !coherent);
  if (thick >= 0) return `layers[${thick}] is incoherent`;
  const particles = all as [Particle, ...Particle[]];
  const span = hostSpan(request, particles[0]);
  for (const [index, particle] of particles.entries()) {
    const obstacle =
      ownObstacle(request, particle) ??
      faceObstacle(span, particles[0], particle) ??
      particles
        .slice(0, index + 1)
        .map((other) => neighbourObstacle(request, particle, other))
        .find(Boolean);
    if (obstacle !== undefined) return obstacle;
  }
  return undefined;
}

/** Solves a problem that has no {@link arrayObstacle}. The wavelengths of a call share one reduced basis. */
export function solveArray(kernels: Kernels, request: Request): Promise<Solved> {
  const { memoryLimit, threads } = kernels;
  const most = (particlesOf(request) as Particle[]).reduce(
    (least, { semiAxes }) => Math.min(least, limitsOf(semiAxes).wavelengths),
    Number.POSITIVE_INFINITY,
  );
  return solveInGroups(kernels, request, runsOf(request, most), async (problem, onProgress) => {
    const perThread = await kernels.call<number>("array.bytes", { problem, memoryLimit });
    const bytes = Math.min(memoryLimit, perThread * (kernels.engine.name === "native" ? threads : 1));
    return kernels.call("array.solve", { problem, memoryLimit }, { bytes, onProgress });
  });
}
