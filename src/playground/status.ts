/** What the bar says of the problem. It is in sight wherever the page is scrolled to. */
import { revealFault } from "./faults.js";
import { byId } from "./page.js";

/** "faulty" is found by checking, and "failed" by running. */
export type State = "checking" | "ready" | "faulty" | "running" | "done" | "cancelled" | "failed";

export interface Status {
  state: State;
  message: string;
}

export function showStatus({ state, message }: Status, hasFault: boolean): void {
  // Setting the same text would have it read out again.
  if (byId("status").textContent !== message) byId("status").textContent = message;
  byId("bar").dataset.state = state;
  const [cancel, isRunning] = [byId<HTMLButtonElement>("cancel"), state === "running"];
  // A button that is disabled would drop the focus.
  if (!isRunning && document.activeElement === cancel) byId("run").focus();
  cancel.disabled = !isRunning;
  byId("progress").hidden = !isRunning;
  byId("result").ariaBusy = String(isRunning);
  Object.assign(byId("reveal"), { hidden: !hasFault, onclick: revealFault });
}
