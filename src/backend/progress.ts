/** Turns the shares that a kernel reports of a task with so many steps into the whole steps that each one adds. */
export function inSteps(steps: number, advance: (added: number) => void): (share: number) => void {
  let counted = 0;
  return (share) => {
    const added = Math.max(0, Math.floor(share * steps) - counted);
    counted += added;
    advance(added);
  };
}
