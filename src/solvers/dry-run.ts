/** What a solver throws at its problem, if anything. It checks that before it heeds an abort, so nothing is solved. */
export async function dryRun(solve: (signal: AbortSignal) => Promise<unknown>): Promise<unknown> {
  const signal = AbortSignal.abort();
  return solve(signal).then(
    () => undefined,
    (error: unknown) => (error === signal.reason ? undefined : error),
  );
}
