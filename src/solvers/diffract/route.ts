/** Which route a problem takes. */

import { callHere, type Kernels } from "../../backend/solve.js";
import type { stack } from "../../backend/wire.js";
import { invalid, OseenError } from "../../errors.js";
import { greatest } from "../../numerics/lists.js";
import { solveArray } from "./array.js";
import { runsOf, solveInGroups } from "./groups.js";
import { solveCell, solveMeshed } from "./meshed.js";
import { checkOrders } from "./orders.js";
import { isFlat } from "./request.js";
import type { Route } from "./result.js";
import type { CheckedProblem } from "./schema.js";

/** Layers and points times wavelengths that are worth a call of their own. */
const FLAT_WORK = 50_000;

export interface Plan {
  route: Route;
  warnings: string[];
  /** Solves the problem, or a part of it. The modal route follows `variations` too. */
  solve(kernels: Kernels, request: stack.Problem, variations?: stack.Variation[]): Promise<stack.Solved>;
}

function solveFlat(kernels: Kernels, request: stack.Problem): Promise<stack.Solved> {
  const { layers, outputs } = request;
  const groups = runsOf(
    request,
    Math.ceil(FLAT_WORK / (layers.length + outputs.points.length + outputs.profile.length + 4)),
  );
  return solveInGroups(kernels, request, groups, (problem) => kernels.call("diffract.flat", { problem }));
}

const worstOf = ({ answers }: stack.Solved): number => greatest(answers.map(({ errorEstimate }) => errorEstimate));

/** The same kernels, whose reports never fall back when a second route starts afresh. */
function steady(kernels: Kernels): Kernels {
  let most = 0;
  return {
    ...kernels,
    report(progress) {
      most = Math.max(most, progress.done);
      kernels.report({ ...progress, done: most });
    },
  };
}

/** The array route has no field near its particles, so the field is that of a mesh of the cell. */
async function solveArrayWithField(kernels: Kernels, request: stack.Problem): Promise<stack.Solved> {
  const { outputs } = request;
  if (outputs.points.length === 0) return solveArray(kernels, request);
  const ofField = { ...request, outputs: { ...outputs, amplitudes: false, profile: [] } };
  const meshed = await solveMeshed("diffract.cell", { ...kernels, report: () => {} }, ofField);
  const own = await solveArray(kernels, { ...request, outputs: { ...outputs, points: [], probes: 0 } });
  const answers = own.answers.map(({ powers, errorEstimate }, i) => {
    const other = meshed.answers[i] as stack.Answer;
    const { field, magnitudes } = other.powers;
    return {
      powers: { ...powers, field, magnitudes },
      errorEstimate: Math.max(errorEstimate, other.errorEstimate),
      varied: [],
    };
  });
  return { ...own, answers, obstacle: own.obstacle ?? meshed.obstacle };
}

/** @throws {OseenError} `INVALID_INPUT` if inclusions cannot be meshed, or the route that is asked for does not apply. */
export async function planRoute(request: stack.Problem, method: CheckedProblem["method"]): Promise<Plan> {
  if (isFlat(request)) return { route: "flat", warnings: [], solve: solveFlat };
  const { arrayObstacle, modalObstacle, suitsModes, hasQuarterTurn, warnings } = await callHere(
    "diffract.survey",
    request,
  );
  checkOrders(request);
  const { route, order, meshSize, sweep } = method;
  const obstacle = { array: arrayObstacle, modal: modalObstacle, cell: null, auto: null }[route];
  if (obstacle) throw invalid(`method.route is "${route}", but ${obstacle}. Leave method.route out.`);
  if (route === "modal")
    return { route, warnings, solve: (kernels, part, varied) => solveMeshed("diffract.modal", kernels, part, varied) };
  if (route !== "cell" && arrayObstacle === null) return { route: "array", warnings, solve: solveArrayWithField };
  const inCell: Plan["solve"] = (kernels, part) => solveCell(kernels, part, hasQuarterTurn);
  // These keys have their released meaning, which is that of the cell route.
  if (route === "cell" || !suitsModes || (order ?? meshSize ?? sweep) !== undefined)
    return { route: "cell", warnings, solve: inCell };
  const plan: Plan = {
    route: "modal",
    warnings,
    async solve(given, part, varied = []) {
      const kernels = steady(given);
      const attempt = (solved: Promise<stack.Solved>): Promise<stack.Solved | undefined> =>
        solved.catch((error: unknown) => {
          if (!(error instanceof OseenError) || error.code === "BACKEND") throw error;
          if (varied.some(({ name }) => error.message.startsWith(name))) throw error;
          return undefined;
        });
      // All layers share one cross section, which may fail where the cell's separate meshes do not.
      const modal = await attempt(solveMeshed("diffract.modal", kernels, part, varied));
      // A grating's cell is cheap enough to try when the modes fall short.
      if (modal && (part.lattice.length > 1 || worstOf(modal) <= part.tolerance)) return modal;
      const cell = await (modal ? attempt(inCell(kernels, part)) : inCell(kernels, part));
      if (modal && !(cell && worstOf(cell) < worstOf(modal))) return modal;
      plan.route = "cell";
      return cell as stack.Solved;
    },
  };
  return plan;
}
