/** Turning, sliding and zooming the view, for pointer and keys alike. */

import { MathUtils } from "three";
import type { Place } from "../moves";
import { axesOf, directionOf, FOV, focalLength, longerSide, spreadOf, type View } from "../view";
import type { Visit } from "../visit";

const { clamp, radToDeg } = MathUtils;
const PITCHES = { walk: [-89, 89], dollhouse: [-89, -8], plan: [-90, -90] } as const;
const ORBIT_SPEED = 0.3; // degrees to a pixel
const COASTING = 140; // milliseconds in which a turn's remainder falls to 1/e
const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");

/** Keeps the building in sight, whatever the hand or the address asks for. */
export function withinLimits(view: View, { mode, level }: Place): View {
  const [lowest, highest] = PITCHES[mode];
  const pitch = clamp(view.pitch, lowest, highest);
  if (mode === "walk") return { ...view, pitch, fov: clamp(view.fov, FOV.narrowest, FOV.widest) };
  const [west, south, east, north] = level.bounds;
  const size = Math.hypot(east - west, north - south);
  const target = view.target.clone();
  target.x = clamp(target.x, west - size / 4, east + size / 4);
  target.y = clamp(target.y, south - size / 4, north + size / 4);
  target.z = clamp(target.z, level.elevation - size, level.elevation + size);
  return { ...view, pitch, target, extent: clamp(view.extent, 1.5, 3 * size + 5) };
}

export class Looking {
  private remainder = { heading: 0, pitch: 0 };
  private coasted = 0;

  constructor(private readonly visit: Visit) {
    visit.on("draw", () => this.keepCoasting());
    visit.on("start", () => this.halt());
  }

  /** The degrees that a drag of one pixel turns the view, so that the scene follows the hand. */
  get degreesAPixel(): number {
    const { mode, view } = this.visit.place;
    return mode === "walk" ? -radToDeg(1 / focalLength(view)) : ORBIT_SPEED;
  }

  turn(heading: number, pitch: number): void {
    const { view } = this.visit.place;
    this.change({ heading: view.heading + heading, pitch: view.pitch + pitch });
  }

  /** Turn by so much, slowing down. */
  coast(heading: number, pitch: number): void {
    if (reducedMotion.matches) {
      this.turn(heading, pitch);
      return;
    }
    this.remainder = {
      heading: this.remainder.heading + heading,
      pitch: this.remainder.pitch + pitch,
    };
    this.coasted = performance.now();
    this.visit.redraw();
  }

  /** Let go at a speed in degrees a millisecond. */
  fling(heading: number, pitch: number): void {
    if (!reducedMotion.matches) this.coast(heading * COASTING, pitch * COASTING);
  }

  halt(): void {
    this.remainder = { heading: 0, pitch: 0 };
  }

  /** Where the view will face once it has stopped turning. */
  get finalHeading(): number {
    return this.visit.place.view.heading + this.remainder.heading;
  }

  /** Move an overview along the floor with the hand, by pixels. */
  slide(x: number, y: number): void {
    const { mode, view } = this.visit.place;
    if (mode === "walk") return;
    const metres = (2 * view.extent) / longerSide();
    const target = view.target
      .clone()
      .addScaledVector(axesOf(view).right, -x * metres)
      .addScaledVector(directionOf(view.heading), y * metres);
    this.change({ target });
  }

  /** A factor over 1 magnifies. */
  zoom(factor: number): void {
    const { mode, view } = this.visit.place;
    if (mode !== "walk") this.change({ extent: view.extent / factor });
    else this.change({ fov: 2 * radToDeg(Math.atan(spreadOf(view) / factor)) });
  }

  private change(change: Partial<View>): void {
    const { place } = this.visit;
    this.visit.look(withinLimits({ ...place.view, ...change }, place));
  }

  private keepCoasting(): void {
    const { heading, pitch } = this.remainder;
    if (!heading && !pitch) return;
    const now = performance.now();
    const share =
      Math.hypot(heading, pitch) < 0.05 ? 1 : 1 - Math.exp((this.coasted - now) / COASTING);
    this.remainder = { heading: heading * (1 - share), pitch: pitch * (1 - share) };
    this.coasted = now;
    this.turn(heading * share, pitch * share);
  }
}
