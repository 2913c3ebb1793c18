/** The small map: one level with its room names, a dot for each stop, and the cone of view. */

import { MathUtils } from "three";
import { type Level, nearestStop, stopsOn } from "../data";
import { focalLength } from "../view";
import type { Visit } from "../visit";
import { addShape, byId } from "./dom";

const WINDOW = 24; // metres shown round the visitor on a large level
const BORDER = 12; // pixels
const CONE = 40; // pixels
const LETTER = 5.6; // pixels, about

export class MiniMap {
  private readonly svg = byId<SVGSVGElement>("map");
  private level: Level | undefined;
  private scale = 1; // pixels to a metre
  private size = { width: 0, height: 0 };
  private sheet: SVGElement | undefined;
  private eye: SVGElement | undefined;
  private cone: SVGElement | undefined;
  private shift = { x: 0, y: 0 };

  constructor(private readonly visit: Visit) {
    visit.on("draw", () => this.follow());
    new ResizeObserver(() => {
      this.level = undefined;
      this.follow();
    }).observe(this.svg);
    // The dots are too small for a finger, so the whole map is the target.
    this.svg.addEventListener("click", ({ clientX, clientY }) => {
      const { left, top } = this.svg.getBoundingClientRect();
      const x = (clientX - left - this.shift.x) / this.scale;
      const y = -(clientY - top - this.shift.y) / this.scale;
      visit.open(nearestStop(visit.place.level, { x, y }));
    });
  }

  private build(level: Level): void {
    const { width, height } = this.svg.getBoundingClientRect();
    const [west, south, east, north] = level.bounds;
    const [across, high] = [width - 2 * BORDER, height - 2 * BORDER];
    const whole = Math.min(across / (east - west), high / (north - south));
    const scale = Math.max(whole, across / WINDOW, 0);
    [this.level, this.scale, this.size] = [level, scale, { width, height }];
    this.svg.replaceChildren();
    const sheet = addShape(this.svg, "g");
    addShape(sheet, "path", { class: "walls", d: level.walls, transform: `scale(${scale})` });
    addShape(sheet, "path", { class: "floor", d: level.floor, transform: `scale(${scale})` });
    for (const { position, number } of stopsOn(level)) {
      const [cx, cy] = [position[0] * scale, -position[1] * scale];
      addShape(sheet, "circle", { class: "stop", cx, cy, r: 3, "data-number": number });
    }
    this.eye = addShape(sheet, "g");
    this.cone = addShape(this.eye, "path", { class: "cone" });
    addShape(this.eye, "circle", { class: "eye", r: 5 });
    for (const { name, place, width } of level.rooms) {
      const letters = Math.floor((width * scale) / LETTER);
      if (letters < 4) continue;
      const label = addShape(sheet, "text", { x: place[0] * scale, y: -place[1] * scale - 8 });
      label.textContent = name.length > letters ? `${name.slice(0, letters - 1)}…` : name;
    }
    this.sheet = sheet;
  }

  private follow(): void {
    const { place, view } = this.visit;
    if (place.mode !== "walk") return;
    if (place.level !== this.level) this.build(place.level);
    const { scale, size } = this;
    const [west, south, east, north] = place.level.bounds;
    const [x, y] = [view.target.x * scale, -view.target.y * scale];
    this.shift = {
      x: shiftFor(x, west * scale, east * scale, size.width),
      y: shiftFor(y, -north * scale, -south * scale, size.height),
    };
    const half = Math.atan(innerWidth / 2 / focalLength(view));
    const [side, tip] = [CONE * Math.sin(half), -CONE * Math.cos(half)];
    this.sheet?.setAttribute("transform", `translate(${this.shift.x} ${this.shift.y})`);
    this.eye?.setAttribute("transform", `translate(${x} ${y}) rotate(${view.heading})`);
    this.cone?.setAttribute("d", `M0 0L${-side} ${tip}A${CONE} ${CONE} 0 0 1 ${side} ${tip}Z`);
  }
}

/** Along one axis, in pixels: centre the level if it fits, else follow the eye to its ends. */
function shiftFor(eye: number, low: number, high: number, size: number): number {
  const slack = Math.max((high - low + 2 * BORDER - size) / 2, 0);
  const middle = (low + high) / 2;
  return size / 2 - MathUtils.clamp(eye, middle - slack, middle + slack);
}
