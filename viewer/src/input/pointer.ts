/** Mouse, pen and fingers on the view: drag, pinch, wheel, hover and click. */

import { embedded } from "../address";
import { type Level, levels, nearestStop } from "../data";
import { cursorAlong, stopAlong } from "../steering";
import { byId } from "../ui/dom";
import { hint } from "../ui/notes";
import type { Tape } from "../ui/tape";
import { eyeIn, rayThrough } from "../view";
import type { Visit } from "../visit";
import type { Looking } from "./looking";

const DRAG_START = 6; // pixels that a click may stray
const FLING_PAUSE = 80; // milliseconds at rest after which letting go is no fling

export function listenToPointer(visit: Visit, looking: Looking, tape: Tape): void {
  const element = byId("view");
  const pressed = new Map<number, PointerEvent>(); // the last event of each pointer that is down
  let dragged = false;
  let speed = { heading: 0, pitch: 0 };

  function drag(event: PointerEvent, last: PointerEvent): void {
    const [x, y] = [event.clientX - last.clientX, event.clientY - last.clientY];
    if (!dragged && pressed.size === 1 && Math.hypot(x, y) < DRAG_START) return;
    // Capturing only now leaves a plain click to the marker under it.
    element.setPointerCapture(event.pointerId);
    element.classList.add("dragging");
    dragged = true;
    pressed.set(event.pointerId, event);
    visit.point({});
    speed = { heading: 0, pitch: 0 };
    const other = [...pressed.values()].find(({ pointerId }) => pointerId !== event.pointerId);
    const { mode } = visit.place;
    if (other) {
      const gap = (to: PointerEvent) =>
        Math.max(Math.hypot(to.clientX - other.clientX, to.clientY - other.clientY), 1);
      looking.zoom(gap(event) / gap(last));
      looking.slide(x / 2, y / 2);
    } else if (mode === "plan" || (mode === "dollhouse" && (event.shiftKey || event.buttons > 1))) {
      looking.slide(x, y);
    } else {
      const [heading, pitch] = [x * looking.degreesAPixel, -y * looking.degreesAPixel];
      const time = Math.max(event.timeStamp - last.timeStamp, 8);
      speed = { heading: heading / time, pitch: pitch / time };
      looking.turn(heading, pitch);
    }
  }

  function hover({ clientX, clientY, target }: PointerEvent): void {
    const { place, depth } = visit;
    if (tape.active) tape.hover(clientX, clientY);
    if (tape.active || place.mode !== "walk" || visit.moving || !depth) return;
    if (isOnPin(target)) return;
    const ray = rayThrough(place.view, clientX, clientY);
    visit.point({
      floor: cursorAlong(place.stop, depth, ray),
      goal: stopAlong(place.stop, depth, ray),
    });
  }

  function click({ clientX, clientY, detail }: MouseEvent): void {
    const { mode, stop, view, level } = visit.place;
    const ray = rayThrough(view, clientX, clientY);
    if (tape.active) {
      tape.mark(clientX, clientY);
    } else if (mode === "walk") {
      if (detail === 2 && visit.moving) return; // a double click is one step
      const goal = stopAlong(stop, visit.depth, ray);
      if (goal) visit.walkTo(goal);
      else hint("There is no viewpoint that way. Drag to look around.");
    } else if (!visit.moving) {
      const point = visit.screen.pickModel(eyeIn(view), ray);
      if (point) visit.open(nearestStop(levelAt(point.z, level), point));
    }
  }

  element.addEventListener("pointerdown", (event) => {
    if (event.isPrimary) pressed.clear(); // a release outside the window may have been missed
    if (!pressed.size) dragged = false;
    pressed.set(event.pointerId, event);
    looking.halt();
  });
  element.addEventListener("pointermove", (event) => {
    const last = pressed.get(event.pointerId);
    if (last && event.buttons) drag(event, last);
    else if (event.pointerType !== "touch") hover(event);
  });
  for (const ending of ["pointerup", "pointercancel"] as const) {
    element.addEventListener(ending, (event) => {
      const rested = event.timeStamp - (pressed.get(event.pointerId)?.timeStamp ?? 0);
      if (dragged && rested < FLING_PAUSE) looking.fling(speed.heading, speed.pitch);
      pressed.delete(event.pointerId);
      element.classList.remove("dragging");
    });
  }
  element.addEventListener("pointerleave", () => visit.point({}));
  element.addEventListener(
    "click",
    (event) => {
      // A click made by a key or a screen reader has a count of 0, and ends no drag.
      if (dragged && event.detail) event.stopPropagation();
      else if (!isOnPin(event.target)) click(event);
    },
    { capture: true },
  );
  element.addEventListener("contextmenu", (event) => {
    if (visit.place.mode === "dollhouse") event.preventDefault();
  });
  element.addEventListener(
    "wheel",
    (event) => {
      if (embedded && !document.fullscreenElement && !event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
      // A touchpad's pinch arrives as small steps of the wheel with Ctrl.
      const step = Math.max(Math.min(pixels * (event.ctrlKey ? 0.01 : 0.0015), 0.2), -0.2);
      looking.zoom(Math.exp(-step));
    },
    { passive: false },
  );
  visit.on("draw", () => element.classList.toggle("leads", visit.pointing.goal !== undefined));
}

const isOnPin = (target: EventTarget | null) => target instanceof HTMLButtonElement;

/** The level, at or under the one on show, to which a point of the dollhouse belongs. */
function levelAt(z: number, shown: Level): Level {
  const under = levels.slice(0, levels.indexOf(shown) + 1);
  return under.findLast(({ elevation }) => z > elevation - 0.3) ?? under[0] ?? shown;
}
