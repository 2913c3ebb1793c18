/** The keyboard. It is heard on the whole page, so nothing needs to be clicked first. */

import { stopTowards } from "../steering";
import { byId } from "../ui/dom";
import { hint } from "../ui/notes";
import type { Tape } from "../ui/tape";
import type { Visit } from "../visit";
import type { Looking } from "./looking";

const ARROWS: Record<string, [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};
const TURN = { pressed: 15, held: 4, measuring: 1 }; // degrees
const ZOOM = 1.25;

export function listenToKeys(visit: Visit, looking: Looking, tape: Tape): void {
  function walk(forward: boolean): void {
    const heading = looking.finalHeading;
    const goal = stopTowards(visit.place.stop, visit.depth, heading + (forward ? 0 : 180));
    if (goal) visit.walkTo(goal);
    else hint("There is no viewpoint that way. Turn with the left and right arrows.");
  }

  function arrow([x, y]: [number, number], event: KeyboardEvent): void {
    const { mode } = visit.place;
    const step = event.repeat ? TURN.held : tape.active ? TURN.measuring : TURN.pressed;
    if (mode === "plan" || (mode === "dollhouse" && event.shiftKey)) {
      looking.slide(-4 * x * step, 4 * y * step);
    } else if (mode === "dollhouse") {
      looking.coast(-x * step, -y * step);
    } else if (x || event.shiftKey || tape.active) {
      looking.coast(x * step, y * step);
    } else if (!(event.repeat && visit.moving)) {
      walk(y > 0);
    }
  }

  function follow(step: number): void {
    const stop = visit.neighbour(step);
    if (stop) visit.open(stop);
  }

  /** Whether the key was ours. */
  function press(event: KeyboardEvent): boolean {
    const { key, target } = event;
    const direction = ARROWS[key];
    const onView = target === document.body || target === byId("view");
    if (direction) arrow(direction, event);
    else if (key === "PageDown" || key === "PageUp") follow(key === "PageDown" ? 1 : -1);
    else if (key === "+" || key === "=") looking.zoom(ZOOM);
    else if (key === "-") looking.zoom(1 / ZOOM);
    else if (key === "Enter" && onView && tape.active) tape.mark(innerWidth / 2, innerHeight / 2);
    else if (key === "Escape" && tape.active) tape.setActive(false);
    else if (key === "Escape" && visit.place.mode !== "walk") visit.setMode("walk");
    else return false;
    return true;
  }

  addEventListener("keydown", (event) => {
    const isBrowsers = event.altKey || event.ctrlKey || event.metaKey;
    if (isBrowsers || event.defaultPrevented || event.target instanceof HTMLInputElement) return;
    if (press(event)) event.preventDefault();
  });
}
