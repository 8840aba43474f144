/** On a narrow screen the result lies below the problem, and a button in the bar goes from one to the other. */
import { byId } from "./page.js";

const isAtResult = (): boolean => byId("result").getBoundingClientRect().top < innerHeight / 2;

export function revealResult(): void {
  if (byId("jump").offsetParent) byId("result").scrollIntoView();
}

export function offerJump(): void {
  const jump = byId("jump");
  addEventListener("scroll", () => jump.replaceChildren(isAtResult() ? "Problem ↑" : "Result ↓"));
  jump.onclick = () => {
    const section = byId(isAtResult() ? "problem" : "result");
    section.focus({ preventScroll: true });
    section.scrollIntoView();
  };
}
