/**
 * What the page is told about the tour, as `panoplace/formats/webtour/data.py` writes it.
 * Lengths are metres with z up. Bearings are degrees clockwise from +Y.
 */

import { Vector3 } from "three";

/** A folder directly inside the tour's, and a name in it. */
export type TourFile = [string, string];

export interface Link {
  to: number; // an index into the stops
  bearing: number; // in which the walk sets off
  pitch: number;
  distance: number;
}

export interface Size {
  width: number;
  file: TourFile;
}

export interface Stop {
  number: number;
  name: string;
  room: string;
  level: number;
  position: [number, number, number];
  floor: number; // the height of its marker
  opening: number; // the bearing of its first view
  links: Link[];
  file: TourFile; // the full picture
  heading: number; // the bearing of the picture's centre
  sizes: [Size, ...Size[]]; // narrowest first
  thumbnail: TourFile;
  depth: TourFile;
  furnished: boolean; // its depth was rendered, not taken from the footprint
}

export interface Room {
  name: string;
  place: [number, number];
  width: number;
}

export interface Level {
  name: string;
  elevation: number;
  bounds: [number, number, number, number]; // west, south, east, north
  floor: string; // SVG paths, whose y runs south
  walls: string;
  rooms: Room[];
  model: [TourFile, TourFile]; // mesh and texture, on each level that has a stop
}

export interface Tour {
  title: string;
  units: "metric" | "imperial";
  wallHeight: number;
  levels: Level[];
  stops: [Stop, ...Stop[]];
}

export const tour: Tour = JSON.parse(document.getElementById("tour")?.textContent ?? "");

export const levelOf = (stop: Stop) => tour.levels[stop.level] as Level;
export const endOf = (link: Link) => tour.stops[link.to] as Stop;
export const eyeOf = (stop: Stop) => new Vector3(...stop.position);
export const footOf = (stop: Stop) => eyeOf(stop).setZ(stop.floor);
export const stopsOn = (level: Level) => tour.stops.filter((stop) => levelOf(stop) === level);

/** The levels that have a stop, lowest first. */
export const levels = [...new Set(tour.stops.map(levelOf))].sort(
  (a, b) => a.elevation - b.elevation,
);

/** A stop's name, with its room's where that adds something. */
export function titleOf({ name, room }: Stop): string {
  return name.includes(room) ? name : `${room} · ${name}`;
}

/** The item with the lowest score. */
export function least<T>(items: readonly T[], score: (item: T) => number): T | undefined {
  let best: T | undefined;
  let lowest = Infinity;
  for (const item of items) {
    const value = score(item);
    if (value < lowest) [best, lowest] = [item, value];
  }
  return best;
}

export function nearestStop(level: Level, { x, y }: { x: number; y: number }): Stop {
  const distance = ({ position }: Stop) => Math.hypot(position[0] - x, position[1] - y);
  return least(stopsOn(level), distance) ?? tour.stops[0];
}
