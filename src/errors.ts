/** The stable part of an error, which programs may test. */
export type ErrorCode =
  | "INVALID_INPUT"
  | "MATERIAL_RANGE"
  | "BAD_FILE"
  | "TOO_LARGE"
  | "NOT_CONVERGED"
  | "UNSTABLE"
  | "WOOD_ANOMALY"
  | "BACKEND";

/** The keys and indices that lead to a value, as in `["particles", 0, "radius"]`. */
export type Path = (string | number)[];

/** Every failure that oseen reports. The message names the cause and the remedy. */
export class OseenError extends Error {
  override readonly name = "OseenError";
  readonly code: ErrorCode;
  /** Leads to the value or the unknown key at fault. Only a fault in the form of the input has one. */
  declare readonly path?: Path;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions & { path?: Path }) {
    super(message, options);
    this.code = code;
    if (options?.path) this.path = options.path;
  }

  override toString(): string {
    return `${this.name} [${this.code}]: ${this.message}`;
  }
}

export const invalid = (message: string): OseenError => new OseenError("INVALID_INPUT", message);

/** The text of anything that was thrown. */
export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}
