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

/** Every failure that oseen reports. The message names the cause and the remedy. */
export class OseenError extends Error {
  override readonly name = "OseenError";
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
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
