/** Where the eye is and what it sees. One description serves walking, dollhouse and floor plan. */

import { MathUtils, type PerspectiveCamera, Vector3 } from "three";
import { eyeOf, type Level, type Stop, tour } from "./data";

const { degToRad, radToDeg, lerp } = MathUtils;

export type Mode = "walk" | "dollhouse" | "plan";

/** Degrees. The field of view spans the window's longer side, so turning a phone keeps it. */
export interface Look {
  heading: number;
  pitch: number;
  fov: number;
}

export interface View extends Look {
  target: Vector3;
  extent: number; // half of what the longer side spans at the target; 0 puts the eye there
}

export const FOV = { narrowest: 25, usual: 92, widest: 110 };
const OPENING_PITCH = { wide: -9, upright: -13 }; // low enough to show the floor with its markers
const OVERVIEWS = { dollhouse: { pitch: -48, fov: 40 }, plan: { pitch: -90, fov: 6 } };

/** The shortest turn, from -180 to 180. */
export const wrapped = (degrees: number) => MathUtils.euclideanModulo(degrees + 180, 360) - 180;
export const bearingOf = ({ x, y }: Vector3) => radToDeg(Math.atan2(x, y));
export const pitchOf = ({ x, y, z }: Vector3) => radToDeg(Math.atan2(z, Math.hypot(x, y)));
export const spreadOf = ({ fov }: Look) => Math.tan(degToRad(fov) / 2);
export const longerSide = () => Math.max(innerWidth, innerHeight, 1);

export function directionOf(heading: number, pitch = 0): Vector3 {
  const [turn, rise] = [degToRad(heading), degToRad(pitch)];
  const level = Math.cos(rise);
  return new Vector3(Math.sin(turn) * level, Math.cos(turn) * level, Math.sin(rise));
}

export function axesOf({ heading, pitch }: Look) {
  const [right, up] = [directionOf(heading + 90), directionOf(heading, pitch + 90)];
  return { right, up, forward: directionOf(heading, pitch) };
}

export function eyeIn(view: View): Vector3 {
  const back = directionOf(view.heading, view.pitch).multiplyScalar(-view.extent / spreadOf(view));
  return back.add(view.target);
}

/** Pixels from the middle of the window to a point at 45°. */
export const focalLength = (look: Look) => longerSide() / 2 / spreadOf(look);

/** The direction under a pixel. */
export function rayThrough(look: Look, x: number, y: number): Vector3 {
  const { right, up, forward } = axesOf(look);
  return forward
    .multiplyScalar(focalLength(look))
    .addScaledVector(right, x - innerWidth / 2)
    .addScaledVector(up, innerHeight / 2 - y)
    .normalize();
}

/** How far a point lies ahead of the eye, and the pixel that shows it if that is positive. */
export function pixelOf(view: View, point: Vector3) {
  const { right, up, forward } = axesOf(view);
  const offset = point.clone().sub(eyeIn(view));
  const ahead = offset.dot(forward);
  const scale = focalLength(view) / ahead;
  const x = innerWidth / 2 + offset.dot(right) * scale;
  return { x, y: innerHeight / 2 - offset.dot(up) * scale, ahead };
}

export type Pixel = ReturnType<typeof pixelOf>;

export function aim(camera: PerspectiveCamera, view: View): void {
  const distance = view.extent / spreadOf(view);
  camera.position.copy(eyeIn(view));
  camera.rotation.set(degToRad(90 + view.pitch), 0, degToRad(-view.heading), "ZXY");
  camera.fov = 2 * radToDeg(Math.atan(innerHeight / 2 / focalLength(view)));
  camera.aspect = innerWidth / innerHeight;
  camera.near = Math.max(0.02, distance / 10);
  camera.far = 1000 + 2 * distance;
  camera.updateProjectionMatrix();
  camera.updateMatrixWorld();
}

export function between(from: View, to: View, share: number): View {
  return {
    heading: from.heading + wrapped(to.heading - from.heading) * share,
    pitch: lerp(from.pitch, to.pitch, share),
    fov: lerp(from.fov, to.fov, share),
    target: from.target.clone().lerp(to.target, share),
    extent: lerp(from.extent, to.extent, share),
  };
}

export const openingOf = (stop: Stop): Look => ({
  heading: stop.opening,
  pitch: innerWidth > innerHeight ? OPENING_PITCH.wide : OPENING_PITCH.upright,
  fov: FOV.usual,
});

export function viewFrom(stop: Stop, { heading, pitch, fov }: Look): View {
  return { heading, pitch, fov, target: eyeOf(stop), extent: 0 };
}

/** The whole of a level, clear of the cards at the window's top and bottom. */
export function overviewOf(level: Level, mode: "dollhouse" | "plan", heading: number): View {
  const [west, south, east, north] = level.bounds;
  const corners = [west, east].flatMap((x) =>
    [south, north].flatMap((y) =>
      [0, tour.wallHeight].map((z) => new Vector3(x, y, level.elevation + z)),
    ),
  );
  const [top, bottom] = [Math.min(76, innerHeight * 0.1), Math.min(160, innerHeight * 0.2)];
  const target = new Vector3((west + east) / 2, (south + north) / 2, level.elevation);
  const extent = Math.hypot(east - west, north - south, tour.wallHeight);
  const view = { heading, ...OVERVIEWS[mode], target, extent };
  // Perspective makes each correction a little wrong, so repeat it.
  for (let round = 0; round < 6; round++) {
    const pixels = corners.map((corner) => pixelOf(view, corner));
    const [xs, ys] = [pixels.map(({ x }) => x), pixels.map(({ y }) => y)];
    const [left, right] = [Math.min(...xs), Math.max(...xs)];
    const [upper, lower] = [Math.min(...ys), Math.max(...ys)];
    const [metres, axes] = [view.extent / longerSide(), axesOf(view)];
    target.addScaledVector(axes.right, (left + right - innerWidth) * metres);
    target.addScaledVector(axes.up, (innerHeight + top - bottom - upper - lower) * metres);
    const filled = Math.max(
      (right - left) / (0.92 * innerWidth),
      (lower - upper) / (innerHeight - top - bottom),
    );
    if (filled > 0) view.extent *= filled ** 0.7;
  }
  return view;
}
