/** The tour drawn with WebGL 2. */

import {
  ColorManagement,
  LinearSRGBColorSpace,
  PerspectiveCamera,
  Vector2,
  type Vector3,
  WebGLRenderer,
} from "three";
import { endOf, type Level, type Stop, tour } from "../data";
import type { Frame, Pointing, Screen } from "../screen";
import { aim, focalLength, pixelOf, type View } from "../view";
import { Markers } from "./markers";
import { Model } from "./model";
import { Panoramas, SMALL } from "./panoramas";
import { Projection } from "./projection";

const MOST_PIXEL_RATIO = 2;
const PREFETCHED = 4;

// The pictures are finished, so their bytes go to the screen as they are.
ColorManagement.enabled = false;

export class Stage implements Screen {
  readonly is3d = true;
  readonly pixelOf = pixelOf;
  /** Called when a sharper picture has come. */
  onSharper = () => {};
  private readonly renderer: WebGLRenderer;
  private readonly panoramas: Panoramas;
  private readonly projection: Projection;
  private readonly model: Model;
  private readonly markers = new Markers();
  private readonly camera = new PerspectiveCamera();
  private sharpening = new AbortController();
  private sharpened = Promise.resolve();

  constructor(canvas: HTMLCanvasElement, context: WebGL2RenderingContext) {
    this.renderer = new WebGLRenderer({ canvas, context });
    this.renderer.outputColorSpace = LinearSRGBColorSpace;
    this.renderer.autoClear = false;
    this.renderer.setClearAlpha(0);
    this.panoramas = new Panoramas(this.renderer);
    this.projection = new Projection(this.renderer);
    this.model = new Model(this.renderer);
  }

  loadStop(stop: Stop): Promise<void> {
    this.sharpening.abort(); // the line is needed for this, and a large upload would jolt the move
    this.sharpened = Promise.resolve();
    return this.panoramas.load(stop);
  }

  loadLevel(level: Level): Promise<void> {
    return this.model.load(level);
  }

  sharpen(stop: Stop, view: View): Promise<void> {
    // Work for the same stop takes its turn, so a download on a slow line never starts again.
    if (this.sharpening.signal.aborted) this.sharpening = new AbortController();
    const { signal } = this.sharpening;
    this.sharpened = this.sharpened.then(() => this.fetchAhead(stop, view, signal));
    return this.sharpened;
  }

  private async fetchAhead(stop: Stop, view: View, signal: AbortSignal): Promise<void> {
    // One texel to a pixel in the middle of the view; a little less is not seen.
    const wanted = 0.85 * 2 * Math.PI * focalLength(view) * pixelRatio();
    for (const width of [SMALL, wanted]) {
      await this.panoramas.widen(stop, Math.min(width, wanted), signal).catch(() => {});
      if (signal.aborted) return;
      this.onSharper();
    }
    const next = tour.stops[tour.stops.indexOf(stop) + 1];
    const linked = stop.links.toSorted((a, b) => a.distance - b.distance).map(endOf);
    for (const other of [...new Set([next ?? stop, ...linked])].slice(0, PREFETCHED)) {
      if (signal.aborted) return;
      // A failure is reported when the visitor asks for that stop.
      await this.panoramas
        .load(other)
        .then(() => this.panoramas.widen(other, SMALL, signal))
        .catch(() => {});
    }
  }

  /** Forget all that a lost context took with it. */
  reset(): void {
    this.sharpening.abort();
    this.panoramas.reset();
    this.model.reset();
  }

  depthOf(stop: Stop) {
    return this.panoramas.get(stop)?.depth;
  }

  pickModel(eye: Vector3, ray: Vector3) {
    return this.model.pick(eye, ray);
  }

  draw(frame: Frame, view: View, pointing: Pointing): void {
    const { renderer, camera, projection } = this;
    this.panoramas.inUse = "from" in frame ? [frame.from, frame.stop] : [frame.stop];
    this.fitWindow();
    renderer.clear();
    aim(camera, view);
    if (frame.kind === "still") {
      const panorama = this.panoramas.get(frame.stop);
      if (!panorama) return;
      projection.drawStill(frame.stop, panorama, camera);
      this.markers.show(frame.stop, pointing);
      if (panorama.depth) renderer.render(this.markers, camera);
    } else if (frame.kind === "model") {
      this.model.show(frame.level);
      renderer.render(this.model, camera);
      if (frame.share > 0 && this.drawLayer(0, frame.stop, view)) {
        projection.overlay(frame.share, camera);
      }
    } else {
      const shown = this.drawLayer(0, frame.from, frame.kind === "fade" ? frame.fromView : view);
      if (this.drawLayer(1, frame.stop, view)) {
        projection.blend(shown ? frame.share : 1, frame.kind === "glide", camera);
      }
    }
  }

  private drawLayer(index: 0 | 1, stop: Stop, view: View): boolean {
    const panorama = this.panoramas.get(stop);
    aim(this.camera, view);
    if (panorama) this.projection.drawLayer(index, stop, panorama, this.camera);
    return panorama !== undefined;
  }

  private fitWindow(): void {
    const size = new Vector2(innerWidth, innerHeight).multiplyScalar(pixelRatio()).ceil();
    if (!size.equals(this.renderer.getSize(new Vector2()))) {
      this.renderer.setSize(size.x, size.y, false);
    }
  }
}

const pixelRatio = () => Math.min(devicePixelRatio, MOST_PIXEL_RATIO);
