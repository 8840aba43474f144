import { messageOf } from "../errors.js";

const REASONS: Record<string, string> = {
  ENOENT: "it does not exist",
  EISDIR: "it is a folder",
  EEXIST: "it is a file",
  ENOTDIR: "part of that path is a file",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EBUSY: "another program has it open",
  EROFS: "the disk is read-only",
  ENOSPC: "the disk is full",
  EDQUOT: "your disk quota is used up",
};

/** The code of a system error, such as "ENOENT". */
export const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException).code ?? "";

/** Why a file could not be read or written, in words. */
export const reasonFor = (error: unknown): string => REASONS[codeOf(error)] ?? messageOf(error);
