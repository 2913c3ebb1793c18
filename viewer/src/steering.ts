/** Where a click or an arrow key leads. */

import type { Vector3 } from "three";
import { endOf, eyeOf, footOf, least, type Stop } from "./data";
import type { Depth } from "./scene/depth";
import { stopsAround } from "./scene/markers";
import { bearingOf, directionOf, pitchOf, wrapped } from "./view";

const WIDEST_TURN = 50; // degrees off the wanted bearing, beyond which a stop is not "that way"
const METRES_A_DEGREE = 0.08; // what a degree off the bearing counts for, against distance

interface Way {
  stop: Stop;
  bearing: number;
}

/** The links, and other stops in plain sight. */
function waysFrom(here: Stop, depth: Depth | undefined): Way[] {
  const links = here.links.map((link) => ({ stop: endOf(link), bearing: link.bearing }));
  const seen = stopsAround(here)
    .filter((stop) => !links.some((link) => link.stop === stop) && depth?.sees(eyeOf(stop)))
    .map((stop) => ({ stop, bearing: bearingOf(eyeOf(stop).sub(eyeOf(here))) }));
  return [...links, ...seen];
}

/** The stop in that bearing which lies nearest to `point`. */
function bestWay(here: Stop, depth: Depth | undefined, bearing: number, point: Vector3) {
  const turn = (way: Way) => Math.abs(wrapped(way.bearing - bearing));
  const ways = waysFrom(here, depth).filter((way) => turn(way) < WIDEST_TURN);
  const cost = (way: Way) => footOf(way.stop).distanceTo(point) + turn(way) * METRES_A_DEGREE;
  return least(ways, cost)?.stop;
}

export function stopAlong(here: Stop, depth: Depth | undefined, ray: Vector3): Stop | undefined {
  return bestWay(here, depth, bearingOf(ray), depth?.hit(ray) ?? footOf(here));
}

/** One step: the nearest stop that way. */
export function stopTowards(here: Stop, depth: Depth | undefined, bearing: number) {
  return bestWay(here, depth, bearing, footOf(here));
}

/** Where the cursor lies: on the surface under it if that is level, else on the floor before it. */
export function cursorAlong(here: Stop, depth: Depth, ray: Vector3): Vector3 {
  const point = depth.hit(ray);
  const slope = depth.hit(directionOf(bearingOf(ray), pitchOf(ray) - 1)).sub(point);
  if (ray.z < 0 && Math.abs(pitchOf(slope)) < 20) return point;
  return point.addScaledVector(directionOf(bearingOf(ray)), -0.25).setZ(here.floor);
}
