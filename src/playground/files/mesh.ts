/** The problem that a dropped mesh makes of the present one. */
import { solverNamed, solverNames } from "../../solvers/list.js";
import { isPlanar } from "../../solvers/scatter/schema.js";
import type { Data } from "../draft.js";
import type { MeshContent } from "./contents.js";

const SURROUNDINGS = /^(air|vacuum|medium|shell|water|background|outside|pml)/i;
const USUAL_SPECTRUM = { wavelengths: { from: 400, to: 800, count: 21 }, tolerance: 0.01 };

/** The materials of the regions are guessed from their names. */
export function withMesh(data: Data, { name: file, mesh, unit }: MeshContent): Data {
  const isParticles = solverNamed(data.solver)?.meshDimensions !== undefined;
  const takesMesh = (name: unknown) => solverNamed(name)?.meshDimensions?.includes(mesh.dimension);
  const {
    particles,
    mesh: _,
    regions: __,
    description: ___,
    ...settings
  } = isParticles ? data : (USUAL_SPECTRUM as Data);
  const { wavelengths, medium, tolerance } = settings;
  const isAlike = particles !== undefined && isPlanar({ particles }) === (mesh.dimension === 2);
  const material = Object(Object(particles)[0]).material ?? "Au";
  const regions = mesh.regions.map(({ name }) => [name, SURROUNDINGS.test(name) ? (medium ?? 1) : material]);
  const problem = {
    solver: [data.solver, ...solverNames].find(takesMesh),
    mesh: { file, unit },
    regions: Object.fromEntries(regions),
  };
  return { ...problem, ...(isAlike ? settings : { wavelengths, medium, tolerance }), ...problem };
}
