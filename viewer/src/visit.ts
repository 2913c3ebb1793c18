/** Where the visitor is, and the moves that change it. The page is drawn only when it changes. */

import { MathUtils } from "three";
import { levelOf, nearestStop, type Stop, titleOf, tour } from "./data";
import { frameAt, type Move, moveBetween, type Place } from "./moves";
import type { Pointing, Screen } from "./screen";
import { say } from "./ui/notes";
import { type Look, type Mode, openingOf, overviewOf, type View, viewFrom, wrapped } from "./view";

const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");
const SHARPEN_DELAY = 250; // milliseconds after a zoom or a new window size

/** "start": a move begins. "arrive": it has ended. "draw": a frame was drawn. */
type Moment = "start" | "arrive" | "draw";

export interface Goal extends Place {
  /** Whether the visitor's own heading is kept, so that they may go on turning on the way. */
  keepsLook?: boolean;
  /** Whether it came from the address, and so is in the browser's history already. */
  revisited?: boolean;
}

export class Visit {
  /** Where the visitor is, or, during a move, will be. */
  place: Goal;
  /** What is on the screen. */
  view: View;
  pointing: Pointing = {};
  private move: (Move & { started?: number; done: () => void }) | undefined;
  private wanted: Goal | undefined;
  private asked: Stop; // the last stop asked for, even if its picture is missing
  private queue = Promise.resolve();
  private drawing = false;
  private sharpening = 0;
  private sharpened = Promise.resolve();
  private readonly listeners: Record<Moment, (() => void)[]> = { start: [], arrive: [], draw: [] };

  constructor(
    readonly screen: Screen,
    first: Place,
  ) {
    [this.place, this.view, this.asked] = [first, first.view, first.stop];
  }

  get moving(): boolean {
    return this.move !== undefined;
  }

  get depth() {
    return this.screen.depthOf(this.place.stop);
  }

  on(moment: Moment, listener: () => void): void {
    this.listeners[moment].push(listener);
  }

  /** Load and show the present place: at the start, and after a lost context. */
  reload(): Promise<void> {
    return this.go({ ...this.place, revisited: true }, true);
  }

  /** Step to a stop, facing the same way. */
  walkTo(stop: Stop): void {
    if (this.place.mode !== "walk") this.open(stop);
    else this.go({ ...placeAt(stop, this.place.view), keepsLook: true });
  }

  /** Go to a stop's opening view, or to the given one. */
  open(stop: Stop, look: Look = openingOf(stop)): void {
    this.go(placeAt(stop, look));
  }

  neighbour(step: number): Stop | undefined {
    return tour.stops[tour.stops.indexOf(this.asked) + step];
  }

  setMode(mode: Mode, level = this.place.level): void {
    const { stop, view } = this.place;
    if (mode === "walk") {
      const there =
        levelOf(stop) === level ? stop : nearestStop(level, viewFrom(stop, view).target);
      this.open(there);
      return;
    }
    // Seen square on, a dollhouse would hide its side walls.
    const oblique =
      this.place.mode === mode ? view.heading : Math.round(view.heading / 90) * 90 + 28;
    this.go({ mode, stop, level, view: overviewOf(level, mode, mode === "plan" ? 0 : oblique) });
  }

  /** Change the view by hand. During a move that has a view of its own, this does nothing. */
  look(change: Partial<View>): void {
    if (this.move && !this.place.keepsLook) return;
    if ((change.fov ?? Infinity) < this.place.view.fov) this.sharpenSoon();
    this.place.view = { ...this.place.view, ...change };
    this.redraw();
  }

  point(pointing: Pointing): void {
    this.pointing = pointing;
    this.redraw();
  }

  /** Moves run one at a time, and of those that wait only the last is made. */
  async go(goal: Goal, instantly = false): Promise<void> {
    [this.wanted, this.asked] = [goal, goal.stop];
    document.body.classList.add("busy", "loading");
    const failure = await this.load(goal);
    if (this.wanted !== goal) return;
    document.body.classList.remove("loading");
    this.queue = this.queue.then(async () => {
      if (this.wanted !== goal) return;
      say(failure);
      if (!failure || instantly) await this.travel(goal, instantly);
      if (this.wanted !== goal) return;
      document.body.classList.remove("busy");
      this.sharpen();
    });
    await this.queue;
  }

  redraw(): void {
    if (!this.drawing) requestAnimationFrame(() => this.draw());
    this.drawing = true;
  }

  sharpenSoon(): void {
    clearTimeout(this.sharpening);
    this.sharpening = setTimeout(() => this.sharpen(), SHARPEN_DELAY);
  }

  private async sharpen(): Promise<void> {
    const { mode, stop, view } = this.place;
    if (mode !== "walk" || this.move) return;
    const work = this.screen.sharpen(stop, view);
    this.sharpened = work;
    document.body.classList.add("sharpening");
    await work;
    if (this.sharpened === work) document.body.classList.remove("sharpening");
  }

  /** Resolves to what went wrong, or to "". */
  private async load({ mode, stop, level }: Place): Promise<string> {
    try {
      await (mode === "walk" ? this.screen.loadStop(stop) : this.screen.loadLevel(level));
      return "";
    } catch {
      const what = mode === "walk" ? `picture of ${titleOf(stop)}` : `model of ${level.name}`;
      return `The ${what} could not be loaded.`;
    }
  }

  private async travel(goal: Goal, instantly: boolean): Promise<void> {
    const from = this.place;
    if (goal.keepsLook && from.mode === "walk") goal.view = viewFrom(goal.stop, from.view);
    const move = moveBetween(from, goal, this.screen);
    if (instantly || reducedMotion.matches || !this.screen.is3d) move.seconds = 0;
    this.tell("start");
    [this.place, this.pointing] = [goal, {}];
    document.body.classList.add("moving");
    await new Promise<void>((done) => {
      this.move = { ...move, done };
      this.redraw();
    });
  }

  private draw(): void {
    this.drawing = false;
    const { move, place } = this;
    const elapsed = move?.started === undefined ? 0 : (performance.now() - move.started) / 1000;
    if (move && elapsed < move.seconds) {
      const { frame, view } = move.at(MathUtils.smoothstep(elapsed, 0, move.seconds));
      const { heading, pitch, fov } = place.keepsLook ? place.view : view;
      this.view = { ...view, heading, pitch, fov };
      this.screen.draw(frame, this.view, {});
      move.started ??= performance.now(); // not before: a first frame may stall on its shaders
      this.redraw();
    } else {
      this.view = place.view = { ...place.view, heading: wrapped(place.view.heading) };
      this.screen.draw(frameAt(place), this.view, this.pointing);
      if (move) this.arrive(move.done);
    }
    this.tell("draw");
  }

  private arrive(done: () => void): void {
    this.move = undefined;
    document.body.classList.remove("moving");
    this.tell("arrive");
    done();
  }

  private tell(moment: Moment): void {
    for (const listener of this.listeners[moment]) listener();
  }
}

export function placeAt(stop: Stop, look: Look): Place {
  return { mode: "walk", stop, level: levelOf(stop), view: viewFrom(stop, look) };
}
