/** How the eye gets from one place in the tour to another. */

import { MathUtils } from "three";
import { endOf, eyeOf, type Level, type Stop } from "./data";
import type { Frame, Screen } from "./screen";
import { between, directionOf, type Mode, type View, wrapped } from "./view";

const { clamp, lerp, smoothstep } = MathUtils;

export interface Place {
  mode: Mode;
  stop: Stop; // in an overview, the one that the visitor came from
  level: Level;
  view: View;
}

export interface Move {
  seconds: number;
  /** What to draw when `share` of the way is done. */
  at(share: number): { frame: Frame; view: View };
}

const LONGEST_GLIDE = 25; // metres

export function frameAt({ mode, stop, level }: Place): Frame {
  return mode === "walk" ? { kind: "still", stop } : { kind: "model", level, stop, share: 0 };
}

export function moveBetween(from: Place, to: Place, screen: Screen): Move {
  if (from.mode !== "walk" || to.mode !== "walk") return flight(from, to);
  const turning = Math.abs(wrapped(to.view.heading - from.view.heading)) / 180;
  if (from.stop === to.stop) {
    const at = (share: number) => ({
      frame: frameAt(to),
      view: between(from.view, to.view, share),
    });
    return { seconds: 0.3 + 0.5 * turning, at };
  }
  const distance = from.view.target.distanceTo(to.view.target);
  const inSight = screen.depthOf(from.stop)?.sees(eyeOf(to.stop)) && screen.depthOf(to.stop);
  if (!inSight || distance > LONGEST_GLIDE) return fade(from, to, screen);
  return {
    seconds: clamp(0.6 + 0.16 * distance, 0.8, 1.8) + 0.6 * turning,
    at: (share) => ({
      frame: { kind: "glide", from: from.stop, stop: to.stop, share },
      view: between(from.view, to.view, share),
    }),
  };
}

/** Through a shut door, round a corner or across the building: a step forward on each side. */
function fade(from: Place, to: Place, screen: Screen): Move {
  const link = from.stop.links.find((link) => endOf(link) === to.stop);
  function stepped({ stop, view }: Place, metres: number): View {
    const ray = directionOf(link?.bearing ?? view.heading).multiplyScalar(Math.sign(metres) || 1);
    const room = screen.depthOf(stop)?.distance(ray) ?? 0;
    const step = Math.abs(metres) * Math.min(room / 4, link ? 0.7 : 0.3);
    return { ...view, target: ray.multiplyScalar(step).add(view.target) };
  }
  return {
    seconds: 0.7,
    at: (share) => ({
      frame: {
        kind: "fade",
        from: from.stop,
        fromView: stepped(from, share),
        stop: to.stop,
        share,
      },
      view: stepped(to, share - 1),
    }),
  };
}

/** Into, out of or between overviews. Close to a stop, its panorama covers the model. */
function flight(from: Place, to: Place): Move {
  const [outwards, inwards] = [from.mode === "walk", to.mode === "walk"];
  return {
    seconds: outwards || inwards ? 1.4 : 0.8,
    at(share) {
      const nearness = outwards ? 1 - share : inwards ? share : 0;
      const { stop } = outwards ? from : to;
      // The far end is a long way off, so slow down over the last few metres.
      const eased = outwards ? share ** 2 : inwards ? 1 - (1 - share) ** 2 : share;
      const view = between(from.view, to.view, eased);
      if (outwards || inwards) {
        // Looking down until the end brings the eye in over the walls, not through them.
        const [far, near] = outwards ? [to, from] : [from, to];
        view.pitch = lerp(far.view.pitch, near.view.pitch, smoothstep(nearness, 0.55, 1));
      }
      const { level } = (outwards || inwards) && share < 0.5 ? from : to;
      return {
        frame: { kind: "model", level, stop, share: smoothstep(nearness, 0.68, 0.95) },
        view,
      };
    },
  };
}
