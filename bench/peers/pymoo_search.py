"""pymoo's GA, PSO, PatternSearch and NSGA-II with their default settings, on the problems of test-functions.mjs.

A job is { algorithm, problems: [{ name, size, bound, seed, shift, rotation }], budgets }. For each problem the result
has the best value within each budget, or for NSGA-II the front that its population then holds.
"""

import json
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.algorithms.soo.nonconvex.pattern import PatternSearch
from pymoo.algorithms.soo.nonconvex.pso import PSO
from pymoo.core.problem import Problem
from pymoo.optimize import minimize
from pymoo.problems import get_problem

Array = NDArray[np.float64]


def levy(z: Array) -> Array:
    w = 1 + z / 4
    middle = (w[:, :-1] - 1) ** 2 * (1 + 10 * np.sin(np.pi * w[:, :-1] + 1) ** 2)
    return np.sin(np.pi * w[:, 0]) ** 2 + middle.sum(1) + (w[:, -1] - 1) ** 2 * (1 + np.sin(2 * np.pi * w[:, -1]) ** 2)


# One design to a row. Each has the least value 0, at the origin.
FUNCTIONS: dict[str, Callable[[Array], Array]] = {
    "sphere": lambda z: (z**2).sum(1),
    "ellipsoid": lambda z: z**2 @ np.logspace(0, 4, z.shape[1]),
    "rosenbrock": lambda z: (100 * (z[:, 1:] + 1 - (z[:, :-1] + 1) ** 2) ** 2 + z[:, :-1] ** 2).sum(1),
    "rastrigin": lambda z: (z**2 + 10 * (1 - np.cos(2 * np.pi * z))).sum(1),
    "ackley": lambda z: 20 + np.e - 20 * np.exp(-0.2 * np.sqrt((z**2).mean(1))) - np.exp(np.cos(2 * np.pi * z).mean(1)),
    "griewank": lambda z: 1 + (z**2).sum(1) / 4000 - np.cos(z / np.sqrt(1 + np.arange(z.shape[1]))).prod(1),
    "levy": levy,
    "schwefel 2.22": lambda z: np.abs(z).sum(1) + np.abs(z).prod(1),
}


class Shifted(Problem):
    def __init__(self, case: dict[str, Any]) -> None:
        super().__init__(n_var=case["size"], n_obj=1, xl=-case["bound"], xu=case["bound"])
        self.function, self.shift, self.rotation = FUNCTIONS[case["name"]], np.array(case["shift"]), np.array(case["rotation"])
        self.values: list[float] = []

    def _evaluate(self, x: Array, out: dict[str, Array], *_: Any, **__: Any) -> None:
        out["F"] = self.function((x - self.shift) @ self.rotation.T)
        self.values.extend(out["F"])


def best_values(algorithm: str, case: dict[str, Any], budgets: list[int]) -> list[float]:
    problem = Shifted(case)
    method = {"ga": GA, "pso": PSO, "pattern": PatternSearch}[algorithm]()
    minimize(problem, method, ("n_eval", max(budgets)), seed=case["seed"], copy_algorithm=False)
    return [min(problem.values[:budget]) for budget in budgets]


def fronts(case: dict[str, Any], budgets: list[int]) -> list[list[list[float]]]:
    found = {}

    def record(state: NSGA2) -> None:
        found[state.evaluator.n_eval] = state.opt.get("F").tolist()

    problem = get_problem(case["name"], n_var=case["size"])
    if case["name"] == "zdt4":
        problem.xl[1:], problem.xu[1:] = -3.3, 6.7
    minimize(problem, NSGA2(), ("n_eval", max(budgets)), seed=case["seed"], callback=record)
    return [found[min(count for count in found if count >= budget)] for budget in budgets]


def main() -> None:
    job = json.load(sys.stdin)
    algorithm, budgets = job["algorithm"], job["budgets"]
    start = time.perf_counter()
    runs = [fronts(case, budgets) if algorithm == "nsga2" else best_values(algorithm, case, budgets) for case in job["problems"]]
    print(json.dumps({"runs": runs, "seconds": time.perf_counter() - start}, allow_nan=False))


if __name__ == "__main__":
    main()
