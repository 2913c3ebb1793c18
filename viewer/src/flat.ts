/** Without WebGL 2: the unwrapped picture, which still slides as the visitor turns. */

import type { Vector3 } from "three";
import type { Stop } from "./data";
import { addressOf } from "./files";
import type { Frame, Screen } from "./screen";
import { bearingOf, longerSide, pitchOf, type View, wrapped } from "./view";

const WIDEST = 4096;

function pictureOf({ sizes }: Stop): string {
  return addressOf((sizes.findLast(({ width }) => width <= WIDEST) ?? sizes[0]).file);
}

/** Pixels to a degree. */
const scaleOf = (view: View) => Math.max(longerSide() / view.fov, innerHeight / 180);

/** The view's pitch, held so that the picture fills the window. */
function pitchIn(view: View): number {
  const most = 90 - innerHeight / 2 / scaleOf(view);
  return Math.min(Math.max(view.pitch, -most), most);
}

export class FlatScreen implements Screen {
  readonly is3d = false;

  constructor(private readonly element: HTMLElement) {}

  loadStop(stop: Stop): Promise<void> {
    return Object.assign(new Image(), { src: pictureOf(stop) }).decode();
  }

  draw({ stop }: Frame, view: View): void {
    const scale = scaleOf(view);
    const left = innerWidth / 2 - (180 + wrapped(view.heading - stop.heading)) * scale;
    const top = innerHeight / 2 - (90 - pitchIn(view)) * scale;
    const size = `${360 * scale}px ${180 * scale}px`;
    this.element.style.background = `url("${pictureOf(stop)}") ${left}px ${top}px / ${size} repeat-x`;
  }

  pixelOf(view: View, point: Vector3) {
    const offset = point.clone().sub(view.target);
    const x = innerWidth / 2 + wrapped(bearingOf(offset) - view.heading) * scaleOf(view);
    return { x, y: innerHeight / 2 - (pitchOf(offset) - pitchIn(view)) * scaleOf(view), ahead: 1 };
  }

  loadLevel = () => Promise.reject(new Error("The dollhouse needs WebGL 2"));
  sharpen = () => Promise.resolve();
  depthOf = () => undefined;
  pickModel = () => undefined;
}
