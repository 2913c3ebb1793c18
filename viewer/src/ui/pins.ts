/**
 * Buttons pinned to the view: one for each link while walking, one for each stop in an overview.
 * They make the markers reachable by name, and show the ways that no marker on the floor can.
 */

import { MathUtils, Vector3 } from "three";
import {
  endOf,
  eyeOf,
  footOf,
  type Link,
  least,
  levelOf,
  type Stop,
  stopsOn,
  titleOf,
} from "../data";
import { bearingOf, directionOf, type Pixel, pitchOf, wrapped } from "../view";
import type { Visit } from "../visit";
import { add, byId, rescueFocus, setCurrent } from "./dom";

const MARGIN = 34; // pixels between a pin's middle and the window's edge

/** "ring": over a marker. "arrow": stairs, a door or a corner. "covered": behind furniture. */
type Kind = "ring" | "arrow" | "covered" | "dot";

interface Pin {
  button: HTMLButtonElement;
  stop: Stop;
  kind: Kind;
  point: Vector3;
  turn: number; // of its arrow, in degrees clockwise from up
}

export class Pins {
  private pins: Pin[] = [];
  private labels: { element: HTMLElement; point: Vector3 }[] = [];
  private docked: Pin | undefined;
  private builtFor = "";

  constructor(private readonly visit: Visit) {
    visit.on("arrive", () => this.build());
    visit.on("draw", () => this.place());
  }

  private build(): void {
    const { mode, stop, level } = this.visit.place;
    const subject = `${mode} ${stop.number} ${level.model} ${Boolean(this.visit.depth)}`;
    if (subject === this.builtFor) return;
    this.builtFor = subject;
    rescueFocus(byId("pins"));
    byId("pins").replaceChildren();
    byId("labels").replaceChildren();
    this.pins =
      mode === "walk"
        ? stop.links.map((link) => this.linkPin(stop, link))
        : stopsOn(level).map((other) => this.pin(other, "dot", footOf(other), titleOf(other)));
    this.labels = (mode === "walk" ? [] : level.rooms).map(({ name, place }) => ({
      element: add(byId("labels"), "span", name),
      point: new Vector3(...place, level.elevation),
    }));
  }

  private linkPin(here: Stop, link: Link): Pin {
    const { depth } = this.visit;
    const there = endOf(link);
    const rise = levelOf(there).elevation - levelOf(here).elevation;
    if (!rise && depth?.sees(eyeOf(there))) {
      const kind = depth.sees(footOf(there)) ? "ring" : "covered";
      return this.pin(there, kind, footOf(there), titleOf(there));
    }
    const pitch = MathUtils.clamp(link.pitch, -18, 6); // within a level view
    const point = directionOf(link.bearing, pitch).add(eyeOf(here));
    const pin = this.pin(there, "arrow", point, rise ? levelOf(there).name : titleOf(there));
    if (rise) pin.button.ariaLabel = `${levelOf(there).name}: ${titleOf(there)}`;
    return { ...pin, turn: rise < 0 ? 180 : 0 };
  }

  private pin(stop: Stop, kind: Kind, point: Vector3, text: string): Pin {
    const { visit } = this;
    const button = add(byId("pins"), "button");
    add(button, "span", text);
    button.dataset.number = `${stop.number}`;
    setCurrent(button, stop === visit.place.stop);
    button.addEventListener("click", () => {
      if (this.docked?.button === button) visit.open(stop);
      else visit.walkTo(stop);
    });
    button.addEventListener("pointerenter", () => visit.point({ goal: stop }));
    button.addEventListener(
      "focus",
      () => button.matches(":focus-visible") && this.face(point, stop),
    );
    return { button, stop, kind, point, turn: 0 };
  }

  /** Bring the pin that has the keyboard's focus into view. */
  private face(point: Vector3, stop: Stop): void {
    const { visit } = this;
    const { mode, view } = visit.place;
    const ray = point.clone().sub(view.target);
    visit.point({ goal: stop });
    if (mode === "walk")
      visit.look({ heading: bearingOf(ray), pitch: Math.min(pitchOf(ray) / 2, 0) });
    else if (!isOnScreen(visit.screen.pixelOf(view, point))) visit.look({ target: point.clone() });
  }

  private place(): void {
    const { screen, view, moving, place } = this.visit;
    byId("labels").hidden = moving;
    if (moving) return;
    for (const { element, point } of this.labels) {
      const pixel = screen.pixelOf(view, point);
      element.hidden = !isOnScreen(pixel);
      element.style.transform = `translate(${pixel.x}px, ${pixel.y - 24}px)`;
    }
    const pixels = new Map(this.pins.map((pin) => [pin, screen.pixelOf(view, pin.point)]));
    const tools = byId("tools").getBoundingClientRect().top;
    const shown = [...pixels].filter(
      ([pin, pixel]) => pin.kind !== "covered" && isOnScreen(pixel) && pixel.y < tools,
    );
    const turnTo = (pin: Pin) =>
      wrapped(bearingOf(pin.point.clone().sub(view.target)) - view.heading);
    // Where no way on is in view, the nearest waits at the window's edge.
    const isLost = place.mode === "walk" && !shown.length;
    this.docked = isLost ? least(this.pins, (pin) => Math.abs(turnTo(pin))) : undefined;
    for (const [pin, pixel] of pixels) {
      if (pin === this.docked) dock(pin, pixel, turnTo(pin));
      else if (!isOnScreen(pixel)) put(pin, "away", innerWidth / 2, innerHeight / 2, 0);
      else put(pin, pin.kind === "covered" ? "ring away" : pin.kind, pixel.x, pixel.y, pin.turn);
    }
  }
}

function isOnScreen({ x, y, ahead }: Pixel): boolean {
  return ahead > 0 && x > 0 && x < innerWidth && y > 0 && y < innerHeight;
}

function dock(pin: Pin, { x, ahead }: Pixel, turn: number): void {
  const y = innerHeight * 0.58;
  if (ahead > 0 && x > MARGIN && x < innerWidth - MARGIN) put(pin, "arrow", x, y, 0);
  else if (turn < 0) put(pin, "arrow left", MARGIN, y, -90);
  else put(pin, "arrow right", innerWidth - MARGIN, y, 90);
}

function put({ button }: Pin, classes: string, x: number, y: number, turn: number): void {
  button.className = `pin ${classes}`;
  button.style.transform = `translate(${x}px, ${y}px)`;
  button.style.setProperty("--turn", `${turn}deg`);
}
