import { ExitStatus } from "./exit-status.js";

/** SIGTERM is how a scheduler ends a job whose time is up. */
const STOPS = Object.entries({ SIGINT: ExitStatus.interrupted, SIGTERM: ExitStatus.terminated });

/**
 * The outcome of `work`, or the exit status if Ctrl-C or SIGTERM aborted it.
 * A second such signal finds no handler, and so ends the process at once.
 */
export async function unlessStopped<Outcome extends object>(
  work: (signal: AbortSignal) => Promise<Outcome>,
): Promise<Outcome | number> {
  const controller = new AbortController();
  const handlers = STOPS.map(([name, status]) => [name, () => controller.abort(status)] as const);
  for (const [name, handler] of handlers) process.once(name, handler);
  try {
    return await work(controller.signal);
  } catch (error) {
    if (controller.signal.aborted) return controller.signal.reason;
    throw error;
  } finally {
    for (const [name, handler] of handlers) process.off(name, handler);
  }
}
