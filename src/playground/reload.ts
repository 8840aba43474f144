/** The URL gets an edit only after a pause in typing. So that a reload loses none, the text also crosses it in the tab's storage. */
const KEY = "oseen-draft";

export function keepForReload(textNow: () => string): void {
  addEventListener("pagehide", () => {
    try {
      sessionStorage.setItem(KEY, textNow());
    } catch {
      // The storage is forbidden or full, so the URL must do.
    }
  });
}

/** The text that the page had, if it has just been reloaded. It is given once. */
export function textBeforeReload(): string | undefined {
  try {
    const text = sessionStorage.getItem(KEY);
    sessionStorage.removeItem(KEY);
    const [arrival] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
    return arrival?.type === "reload" && text ? text : undefined;
  } catch {
    return undefined;
  }
}
