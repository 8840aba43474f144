import type { Kernels } from "./solve.js";

const PERCENT = 100;

/** Turns the shares that a kernel reports of a task with so many steps into the whole steps that each one adds. */
export function inSteps(steps: number, advance: (added: number) => void): (share: number) => void {
  let counted = 0;
  return (share) => {
    const added = Math.max(0, Math.floor(share * steps) - counted);
    counted += added;
    advance(added);
  };
}

/** Reports the shares of a solve's one task as whole percents that never fall. */
export function inPercent(kernels: Kernels, stage: string): (share: number) => void {
  let done = 0;
  return inSteps(PERCENT, (added) => {
    done += added;
    kernels.report({ done, total: PERCENT, stage });
  });
}
