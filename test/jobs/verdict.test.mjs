import { expect, test } from "vitest";
import { verdictOf } from "../../dist/jobs/report/parts.js";
import { solvers } from "../../dist/solvers/list.js";
import { sphere } from "../support/spectra.mjs";
import { huangDipole } from "../support/storms.mjs";
import { coating, search } from "../support/sweeps.mjs";

const storm = { solver: "thunderstorm", ...huangDipole(), times: [1], tolerance: 0.1 };
const method = { scheme: "published", intervals: [10, 10, 100], timeStep: 1 };
const flashing = { ...storm, times: [30, 65], breakdownField: 2.5e5, lightning: { spacing: 1000 } };
const pulse = { particles: sphere(20, 2).particles, source: { kind: "plane-wave", band: [400, 900] }, cellSize: 10 };
const unmet = { constraints: [{ path: "reflectance.0", min: 2 }] };

test.each([
  ["a sphere", { solver: "mie", ...sphere(40, "Au") }, "within the tolerance."],
  ["a stack", coating, "within the tolerance."],
  ["a pulse", { solver: "transient", ...pulse, steps: 2 }, "with no error estimate."],
  ["a storm by the published scheme", { ...storm, method }, "with no error estimate."],
  ["a storm with a flash", flashing, "within the tolerance where there is an estimate, with a warning."],
  ["a search", search, "within the tolerance."],
  ["a front", { ...search, objective: ["reflectance.0", "reflectance.1"] }, "with no error estimate."],
  ["a search with no feasible design", { ...search, ...unmet }, "but the goal is missed: see the warnings."],
])("the verdict on %s claims no more than its solver", async (_, { solver, ...problem }, verdict) => {
  expect(verdictOf(await solvers[solver].solve(problem, {})).replace(/^Done in \S+ s, /, "")).toBe(verdict);
});
