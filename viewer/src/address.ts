/**
 * Places as addresses, and the browser's history.
 *
 * `#7` is the opening view of stop 7, and `#7&look=heading,pitch,fov` any other. An overview adds
 * `&mode=dollhouse` or `plan`, `&level=index` and `&at=x,y,z,extent`.
 */

import { Vector3 } from "three";
import { levelOf, levels, tour } from "./data";
import { withinLimits } from "./input/looking";
import type { Place } from "./moves";
import { openingOf, overviewOf } from "./view";
import { placeAt, type Visit } from "./visit";

export const embedded = window.self !== window.top;

const listed = (...values: number[]) => values.map((value) => +value.toFixed(2)).join(",");

function shortAddress({ mode, stop, level }: Place): string {
  const overview = mode === "walk" ? "" : `&mode=${mode}&level=${tour.levels.indexOf(level)}`;
  return `#${stop.number}${overview}`;
}

export function exactAddress(place: Place): string {
  const { heading, pitch, fov, target, extent } = place.view;
  const at = place.mode === "walk" ? "" : `&at=${listed(...target.toArray(), extent)}`;
  return `${shortAddress(place)}&look=${listed(heading, pitch, fov)}${at}`;
}

/** Whatever is missing or malformed falls back to the opening view of the first stop. */
export function placeInAddress(is3d: boolean): Place {
  const address: unknown = history.state?.place;
  const fields = new URLSearchParams(
    (typeof address === "string" ? address : location.hash).slice(1),
  );
  function numbers(name: string, count: number): number[] {
    const values = fields.get(name)?.split(",").map(Number) ?? [];
    return values.length === count && values.every((value) => Math.abs(value) < 1e6) ? values : [];
  }
  const [first] = fields.keys();
  const stop = tour.stops.find(({ number }) => String(number) === first) ?? tour.stops[0];
  const mode = fields.get("mode");
  const place = placeAt(stop, openingOf(stop));
  if (mode === "dollhouse" || mode === "plan") {
    if (!is3d) return place;
    const named = tour.levels[numbers("level", 1)[0] ?? -1];
    place.mode = mode;
    place.level = levels.find((level) => level === named) ?? levelOf(stop);
    place.view = overviewOf(place.level, mode, mode === "plan" ? 0 : 28);
    const [x, y, z, extent] = numbers("at", 4);
    if (extent) Object.assign(place.view, { target: new Vector3(x, y, z), extent });
  }
  const { view } = place;
  const [heading = view.heading, pitch = view.pitch, fov = view.fov] = numbers("look", 3);
  const look = { heading, pitch, fov: place.mode === "walk" ? fov : view.fov };
  return { ...place, view: withinLimits({ ...view, ...look }, place) };
}

/** Each stop is a step in the history, and Back returns to the view with which it was left. */
export function keepHistory(visit: Visit): void {
  let current = shortAddress(visit.place);
  let popped = false; // the history has moved on, so its entry is no longer that of `visit.place`
  function write(method: "pushState" | "replaceState", address?: string): void {
    try {
      history[method]({ place: exactAddress(visit.place) }, "", address);
    } catch {
      // A sandboxed frame has no history to write, and Safari limits how often.
    }
  }
  visit.on("start", () => {
    if (!popped && shortAddress(visit.place) === location.hash) write("replaceState");
  });
  visit.on("arrive", () => {
    const address = shortAddress(visit.place);
    // In a frame, Back belongs to the page around it.
    const isStep = address !== current && !visit.place.revisited && !embedded;
    write(isStep ? "pushState" : "replaceState", address);
    [current, popped] = [address, false];
  });
  addEventListener("popstate", () => {
    popped = true;
    visit.go({ ...placeInAddress(visit.screen.is3d), revisited: true });
  });
}
