import { scatter } from "oseen";

/** `scatter` on one route. */
export const onRoute = (route) => (problem, controls) =>
  scatter({ ...problem, method: { route, ...problem.method } }, controls);

export const scatterInVolume = onRoute("3d");
