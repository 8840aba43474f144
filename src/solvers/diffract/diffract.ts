import { solve } from "../../backend/solve.js";
import { check } from "../../check.js";
import { preparedVariations, type Varied, type WithSlopes, withGradient } from "../../gradient/gradient.js";
import type { Controls } from "../../results.js";
import { withInputWarnings } from "../../warnings/input.js";
import { differentiable, slopesOf } from "./gradient.js";
import { gridsOf, mapsOf, withGrids } from "./planes.js";
import { type Profile, prepare } from "./request.js";
import { type Diffraction, present } from "./result.js";
import { planRoute } from "./route.js";
import { type CheckedProblem, type DiffractProblem, diffractSchema } from "./schema.js";

/**
 * Reflectance, transmittance and absorptance of flat or periodically patterned layers, as fractions of the incident
 * power, with the complex amplitudes of every diffraction order and the field at any point.
 * Lengths are in nm and angles in degrees.
 *
 * @example
 * const coated = await diffract({
 *   below: "Si",
 *   layers: [{ thickness: 75, material: "Si3N4" }],
 *   wavelengths: [600],
 * });
 * coated.reflectance; // one value per wavelength
 *
 * @throws {OseenError} `INVALID_INPUT` if `above` absorbs, or a round inclusion leaves its layer or overlaps another.
 */
export async function diffract(input: DiffractProblem, controls: Controls = {}): Promise<Diffraction> {
  return withInputWarnings(check(diffractSchema, input), (problem) =>
    withGradient(differentiable, problem, controls, async (one, own) => (await diffractChecked(one, own)).result),
  );
}

/**
 * `diffract` for a problem that has passed its schema. It leaves out the warnings about the input.
 *
 * With a `profile` it gives no amplitudes, but for each wavelength the loss per nm at those depths.
 */
export async function diffractChecked(
  { variations = [], ...problem }: Varied<CheckedProblem>,
  controls: Controls,
  profile?: Profile,
): Promise<{ result: WithSlopes<Diffraction>; losses: number[][] }> {
  const request = prepare(problem, profile);
  const [grids, plan] = [gridsOf(problem, request), await planRoute(request, problem.method)];
  return solve(controls, async (kernels) => {
    const varied = preparedVariations(plan.route === "modal" ? variations : [], (one) => prepare(one));
    const first = request.wavelengths.length === 1 ? withGrids(request, grids) : request;
    const solved = await plan.solve(
      kernels,
      first,
      varied.map(({ variation }) => variation),
    );
    const { route, warnings } = plan;
    const planes =
      grids.length > 0 &&
      (await mapsOf(problem, request, grids, solved, (part) => plan.solve({ ...kernels, report: () => {} }, part)));
    const result = present(problem, request, solved, { ...kernels.stats(), route });
    const slopes = slopesOf(result, solved, varied, (answers, own) =>
      present(problem, own, { ...solved, answers }, result.stats),
    );
    return {
      result: {
        ...result,
        ...(slopes.size > 0 && { slopes }),
        ...(planes && { planes }),
        warnings: [...result.warnings, ...warnings],
      },
      losses: solved.answers.map(({ powers }) => powers.profile),
    };
  });
}
