/**
 * The panoramas in memory: small pictures of the last few stops, and a sharp one of a single stop.
 * So memory is bounded however long the walk.
 */

import { type BufferGeometry, IcosahedronGeometry, type Texture, type WebGLRenderer } from "three";
import { eyeOf, type Size, type Stop } from "../data";
import { readPicture, readTables } from "../files";
import { Depth } from "./depth";
import { depthMesh } from "./depth_mesh";
import { upload } from "./textures";

const KEPT = 8;
export const SMALL = 2048; // pixels of width, up to which a picture is kept with its stop

export interface Panorama {
  texture: Texture;
  width: number;
  depth: Depth | undefined;
  geometry: BufferGeometry;
}

/** Phones report large textures that their memory cannot hold beside the page. */
function widestTexture(renderer: WebGLRenderer): number {
  const gigabytes = (navigator as { deviceMemory?: number }).deviceMemory ?? 4;
  const roomy = matchMedia("(pointer: coarse)").matches ? 4096 : 8192;
  return Math.min(renderer.capabilities.maxTextureSize, gigabytes >= 8 ? 2 * roomy : roomy);
}

/** Without depth a picture can still be looked at, from the middle of any closed shape. */
const plainSphere = () => new IcosahedronGeometry(50, 1).scale(-1, 1, 1);

export class Panoramas {
  /** Stops that are on screen, and so are never dropped. */
  inUse: Stop[] = [];
  private readonly loaded = new Map<Stop, Panorama>(); // the longest unused first
  private readonly loading = new Map<Stop, Promise<void>>();
  private sharp: { stop: Stop; width: number; texture: Texture } | undefined;
  private widest: number;

  constructor(private readonly renderer: WebGLRenderer) {
    this.widest = widestTexture(renderer);
  }

  /** With the sharpest picture at hand. */
  get(stop: Stop): Panorama | undefined {
    const small = this.loaded.get(stop);
    return small && this.sharp?.stop === stop ? { ...small, ...this.sharp } : small;
  }

  /** The narrowest picture, and the depth. */
  async load(stop: Stop): Promise<void> {
    const known = this.loaded.get(stop);
    if (known) return this.keep(stop, known);
    const loading =
      this.loading.get(stop) ?? this.read(stop).finally(() => this.loading.delete(stop));
    this.loading.set(stop, loading);
    return loading;
  }

  /** Bring a loaded stop's picture to this width, or as near as the device allows. */
  async widen(stop: Stop, wanted: number, signal: AbortSignal): Promise<void> {
    const fitting = stop.sizes.filter(({ width }) => width <= this.widest);
    const size: Size | undefined = fitting.find(({ width }) => width >= wanted) ?? fitting.at(-1);
    const helps = (width: number) => width > (this.get(stop)?.width ?? Infinity);
    if (!size || !helps(size.width)) return;
    const bitmap = await readPicture(size.file, signal);
    const small = this.loaded.get(stop);
    if (signal.aborted || !small || !helps(size.width)) return bitmap.close();
    (size.width > SMALL ? this.sharp : small)?.texture.dispose();
    const picture = { width: size.width, texture: upload(this.renderer, bitmap, true) };
    if (size.width > SMALL) this.sharp = { stop, ...picture };
    else Object.assign(small, picture);
  }

  /** After a lost context. Its likeliest cause is memory, so ask for less from now on. */
  reset(): void {
    for (const stop of this.loaded.keys()) this.drop(stop);
    this.widest = Math.min(this.widest, Math.max(this.widest / 2, 2 * SMALL));
  }

  private async read(stop: Stop): Promise<void> {
    const [{ file, width }] = stop.sizes;
    const tables = readTables(stop.depth).catch(() => []);
    const [bitmap, [table]] = await Promise.all([readPicture(file), tables]);
    const depth = table && new Depth(eyeOf(stop), table);
    const geometry = depth ? depthMesh(depth) : plainSphere();
    this.keep(stop, { texture: upload(this.renderer, bitmap, true), width, depth, geometry });
  }

  private keep(stop: Stop, panorama: Panorama): void {
    this.loaded.delete(stop);
    this.loaded.set(stop, panorama);
    for (const old of this.loaded.keys()) {
      if (this.loaded.size > KEPT && !this.inUse.includes(old)) this.drop(old);
    }
  }

  private drop(stop: Stop): void {
    this.loaded.get(stop)?.texture.dispose();
    this.loaded.get(stop)?.geometry.dispose();
    this.loaded.delete(stop);
    if (this.sharp?.stop !== stop) return;
    this.sharp.texture.dispose();
    this.sharp = undefined;
  }
}
