/** What the tour needs from whatever draws it: WebGL, or plain pictures where that is missing. */

import type { Vector3 } from "three";
import type { Level, Stop } from "./data";
import type { Depth } from "./scene/depth";
import type { Pixel, View } from "./view";

export type Frame =
  | { kind: "still"; stop: Stop }
  // The eye is between two stops that see each other.
  | { kind: "glide"; from: Stop; stop: Stop; share: number }
  // Two stops apart, each seen from its own place.
  | { kind: "fade"; from: Stop; fromView: View; stop: Stop; share: number }
  // The dollhouse, with so much of a stop's panorama over it while the eye flies in or out.
  | { kind: "model"; level: Level; stop: Stop; share: number };

export interface Pointing {
  floor?: Vector3 | undefined; // where the cursor lies
  goal?: Stop | undefined; // where a click would lead
}

export interface Screen {
  readonly is3d: boolean;
  /** Each of these rejects if a file is missing. */
  loadStop(stop: Stop): Promise<void>;
  loadLevel(level: Level): Promise<void>;
  /** Load a picture as sharp as this view can show, and then the likely next stops. */
  sharpen(stop: Stop, view: View): Promise<void>;
  draw(frame: Frame, view: View, pointing: Pointing): void;
  depthOf(stop: Stop): Depth | undefined;
  /** The first surface of the dollhouse along a ray. */
  pickModel(eye: Vector3, ray: Vector3): Vector3 | undefined;
  pixelOf(view: View, point: Vector3): Pixel;
}
