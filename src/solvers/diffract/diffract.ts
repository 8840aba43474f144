import { callHere, type Kernels, solve } from "../../backend/solve.js";
import type { stack } from "../../backend/wire.js";
import { check } from "../../check.js";
import { invalid } from "../../errors.js";
import type { Controls } from "../../results.js";
import { withInputWarnings } from "../../warnings/input.js";
import { solveArray } from "./array.js";
import { solveCell } from "./cell.js";
import { runsOf, solveInGroups } from "./groups.js";
import { checkOrders } from "./orders.js";
import { prepare } from "./request.js";
import { type Diffraction, present, type Route } from "./result.js";
import { type CheckedProblem, type DiffractProblem, diffractSchema } from "./schema.js";

/** Layers times wavelengths that are worth a call of their own. */
const FLAT_WORK = 50_000;

function solveFlat(kernels: Kernels, request: stack.Problem): Promise<stack.Solved> {
  const groups = runsOf(request, Math.ceil(FLAT_WORK / (request.layers.length + 4)));
  return solveInGroups(kernels, request, groups, (problem) => kernels.call("diffract.flat", { problem }));
}

/** @throws {OseenError} `INVALID_INPUT` if inclusions overlap, or the route that is asked for does not apply. */
async function chooseRoute(
  request: stack.Problem,
  route: CheckedProblem["method"]["route"],
): Promise<[Route, (kernels: Kernels, request: stack.Problem) => Promise<stack.Solved>]> {
  if (request.layers.every(({ inclusions }) => inclusions.length === 0)) return ["flat", solveFlat];
  const { arrayObstacle, hasQuarterTurn } = await callHere("diffract.survey", request);
  checkOrders(request);
  if (route !== "cell" && arrayObstacle === null) return ["array", solveArray];
  if (route === "array") throw invalid(`method.route is "array", but ${arrayObstacle}. Leave method.route out.`);
  return ["cell", (kernels) => solveCell(kernels, request, hasQuarterTurn)];
}

/**
 * Reflectance, transmittance and absorptance of flat or periodically patterned layers, as fractions of the incident
 * power, with every diffraction order. Lengths are in nm and angles in degrees.
 *
 * @example
 * const coated = await diffract({
 *   below: "Si",
 *   layers: [{ thickness: 75, material: "Si3N4" }],
 *   wavelengths: [600],
 * });
 * coated.reflectance; // one value per wavelength
 *
 * @throws {OseenError} `INVALID_INPUT` if `above` absorbs, or an inclusion leaves its layer or overlaps another.
 */
export async function diffract(input: DiffractProblem, controls: Controls = {}): Promise<Diffraction> {
  return withInputWarnings(check(diffractSchema, input), (problem) => diffractChecked(problem, controls));
}

/** `diffract` for a problem that has passed its schema. It leaves out the warnings about the input. */
export async function diffractChecked(problem: CheckedProblem, controls: Controls): Promise<Diffraction> {
  const request = prepare(problem);
  const [route, run] = await chooseRoute(request, problem.method.route);
  return solve(controls, async (kernels) =>
    present(request, await run(kernels, request), { ...kernels.stats(), route }),
  );
}
