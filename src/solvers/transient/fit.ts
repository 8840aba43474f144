import type { Kernels } from "../../backend/solve.js";

/** Adds strength / (frequency² − ω² − i damping ω) to a response. A Drude term has `frequency` 0. */
export interface Pole {
  strength: number;
  frequency: number;
  damping: number;
}

/** A relative permittivity or permeability: `infinity` plus its poles. */
export interface Response {
  infinity: number;
  poles: Pole[];
}

export interface Measurements {
  /** Angular, in any one unit. About 64, evenly spaced, resolve the built-in tables. */
  frequencies: number[];
  /** Relative eps or mu, as `[re, loss]` with a positive loss. */
  values: [number, number][];
  /** What the time step resolves. All resonances of the fit, and all its zeros, stay below it. */
  highestFrequency: number;
}

export interface Fit {
  response: Response;
  /** The largest |fit − data| / |data|. */
  error: number;
  /** The largest error of the loss, relative to the loss, or to a tenth of the band's largest where it is smaller. */
  lossError: number;
}

/**
 * A passive fit with as few poles as bring the value within 0.5 % and the loss within 4 %, and at most six.
 * Where no passive sum of poles comes that close, it is the shortest one that more poles hardly improve.
 */
export function fitResponse(kernels: Kernels, measurements: Measurements): Promise<Fit> {
  return kernels.call<Fit>("transient.fit", measurements);
}
