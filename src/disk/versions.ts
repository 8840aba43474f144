import { OseenError } from "../errors.js";

/** Refuses a stored file of a later format, which would otherwise pass for damaged and be replaced. */
export function refuseNewer(subject: string, version: number, known: number, remedy: string): void {
  if (!(version > known)) return;
  const fault = `${subject} is of version ${version}, but this oseen reads version ${known}.`;
  throw new OseenError("BAD_FILE", `${fault} ${remedy}`);
}
