/** The tape measure: two clicks on any surfaces. Its ends stay in place while the visitor moves. */

import type { Vector3 } from "three";
import { tour } from "../data";
import { eyeIn, pixelOf, rayThrough, type View } from "../view";
import type { Visit } from "../visit";
import { addShape, byId, setPressed } from "./dom";
import { explain } from "./notes";

const SKY = 350; // metres, beyond which a depth panorama shows no surface
const NEAR = 0.05; // metres ahead of the eye at which a tape is cut off

export function lengthText(metres: number): string {
  if (tour.units !== "imperial") return `${metres.toFixed(2)} m`;
  const inches = Math.round(metres / 0.0254);
  return inches < 12 ? `${inches} in` : `${Math.floor(inches / 12)} ft ${inches % 12} in`;
}

export class Tape {
  active = false;
  private measured: [Vector3, Vector3][] = [];
  private start: Vector3 | undefined;
  private loose: Vector3 | undefined; // the end that follows the pointer

  constructor(private readonly visit: Visit) {
    byId("tape").addEventListener("click", ({ detail }) => {
      this.setActive(!this.active);
      if (this.active && !detail) byId("view").focus(); // where Enter marks the middle
    });
    visit.on("draw", () => this.draw());
  }

  setActive(active: boolean): void {
    [this.active, this.measured, this.start, this.loose] = [active, [], undefined, undefined];
    setPressed(byId("tape"), active);
    document.body.classList.toggle("measuring", active);
    const where = this.visit.place.stop.furnished ? "" : " on the walls or floor, not on furniture";
    explain(active ? `Pick two points${where}.` : "");
    this.visit.point({});
  }

  hover(x: number, y: number): void {
    if (!this.start) return;
    this.loose = this.pick(x, y);
    this.draw();
  }

  mark(x: number, y: number): void {
    const point = this.pick(x, y);
    if (!point) {
      explain("There is nothing to measure there.");
    } else if (this.start) {
      this.measured.push([this.start, point]);
      explain(
        `${lengthText(point.distanceTo(this.start))}. Pick two more points, or close the tape.`,
      );
      this.start = this.loose = undefined;
    } else {
      this.start = point;
      explain("Pick the other end.");
    }
    this.draw();
  }

  private pick(x: number, y: number): Vector3 | undefined {
    const { place, depth, screen, moving } = this.visit;
    const ray = rayThrough(place.view, x, y);
    if (moving) return undefined;
    if (place.mode !== "walk") return screen.pickModel(eyeIn(place.view), ray);
    return depth && depth.distance(ray) < SKY ? depth.hit(ray) : undefined;
  }

  private draw(): void {
    const svg = byId("tapes");
    svg.replaceChildren();
    for (const [from, to] of this.measured) drawTape(svg, this.visit.view, from, to);
    if (this.start) drawTape(svg, this.visit.view, this.start, this.loose ?? this.start);
  }
}

function drawTape(svg: Element, view: View, from: Vector3, to: Vector3): void {
  const [first, last] = [pixelOf(view, from), pixelOf(view, to)];
  if (Math.max(first.ahead, last.ahead) < NEAR) return;
  // An end behind the eye has no pixel, so the line stops just before it gets there.
  const cut = () =>
    pixelOf(view, from.clone().lerp(to, (NEAR - first.ahead) / (last.ahead - first.ahead)));
  const [a, b] = [first.ahead < NEAR ? cut() : first, last.ahead < NEAR ? cut() : last];
  const ends = { x1: a.x, y1: a.y, x2: b.x, y2: b.y };
  addShape(svg, "line", { ...ends, class: "under" });
  addShape(svg, "line", ends);
  for (const { x, y } of [first, last].filter(({ ahead }) => ahead >= NEAR)) {
    addShape(svg, "circle", { cx: x, cy: y, r: 5 });
  }
  if (from === to) return;
  const text = lengthText(from.distanceTo(to));
  const [x, y, width] = [(a.x + b.x) / 2, (a.y + b.y) / 2 - 20, 9 * text.length + 16];
  addShape(svg, "rect", { x: x - width / 2, y: y - 13, width, height: 26, rx: 8 });
  addShape(svg, "text", { x, y: y + 5 }).textContent = text;
}
