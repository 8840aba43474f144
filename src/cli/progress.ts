import { SingleBar } from "cli-progress";
import type { Progress } from "../results.js";
import type { SweepProgress } from "../sweep/types.js";

/** In seconds. The first estimates would be mostly the time of starting. */
const [FIRST_LINE, BETWEEN_LINES] = [5, 30];

/** A bar on stderr that erases itself when stopped. It draws nothing unless stderr is a terminal. */
export function progressBar(): { update(progress: Progress): void; stop(): void } {
  const bar = new SingleBar({
    stream: process.stderr,
    format: "{bar} {percentage}%  {stage}  {duration_formatted}",
    barsize: 30,
    barCompleteChar: "█",
    barIncompleteChar: "░",
    clearOnComplete: true,
    // Cut long lines rather than switch off the terminal's wrapping, which a kill would leave switched off.
    linewrap: true,
  });
  let isStarted = false;
  return {
    update({ done, total, stage }) {
      if (!isStarted) bar.start(total, done, { stage });
      isStarted = true;
      bar.setTotal(total);
      bar.update(done, { stage });
    },
    stop: () => bar.stop(),
  };
}

function durationText(seconds: number): string {
  const minutes = Math.round(seconds / 60);
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return minutes < 90 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** The points that are done and the time left: in the bar, or else now and then in a line, as for a job's log. */
export function sweepProgress(): { update(progress: SweepProgress): void; stop(): void } {
  const bar = progressBar();
  let nextLine = FIRST_LINE;
  return {
    update({ done, total, secondsLeft }) {
      const stage = `${done} of ${total} points${secondsLeft ? `, about ${durationText(secondsLeft)} left` : ""}`;
      bar.update({ done, total, stage });
      if (process.stderr.isTTY || !secondsLeft || process.uptime() < nextLine) return;
      nextLine = process.uptime() + BETWEEN_LINES;
      console.error(stage);
    },
    stop: bar.stop,
  };
}
