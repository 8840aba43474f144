import { numbersAt, withValue } from "../../dist/text/paths.js";

/** The central difference of the list that `read` takes from a result, by the number at a path of the problem. */
export async function centralDifference(solve, problem, path, step, read) {
  const [value] = numbersAt(problem, path, "the problem");
  const at = async (change) => read(await solve(withValue(problem, path.split("."), value + change)));
  const [before, after] = await Promise.all([at(-step), at(step)]);
  return after.map((one, i) => (one - before[i]) / (2 * step));
}
