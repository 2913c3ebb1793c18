/** A depth panorama: how far the first surface lies from a stop, in each direction. */

import type { Vector3 } from "three";
import type { Table } from "../files";
import { bearingOf, pitchOf } from "../view";

const STEPS = 2000; // to each factor of e, as in `panoplace/formats/webtour/depth.py`
const SILHOUETTE = 1.08; // neighbours whose distances differ by more lie on different surfaces

export class Depth {
  readonly width: number;
  readonly height: number;
  /** One over the distance, which changes evenly across a plane. Rows run from the zenith. */
  private readonly nearness: Float32Array;

  constructor(
    readonly eye: Vector3,
    { rows, columns, values }: Table,
  ) {
    [this.width, this.height] = [columns, rows];
    this.nearness = new Float32Array(values).map((value) => Math.exp(-value / STEPS));
  }

  private at(column: number, row: number): number {
    const y = Math.min(Math.max(row, 0), this.height - 1);
    return this.nearness[y * this.width + ((column + this.width) % this.width)] ?? 0;
  }

  /** Between the pixels, whose corners are whole numbers. On a silhouette the nearer side wins. */
  nearnessAt(x: number, y: number): number {
    const [column, row] = [Math.floor(x - 0.5), Math.floor(y - 0.5)];
    const a = this.at(column, row);
    const b = this.at(column + 1, row);
    const c = this.at(column, row + 1);
    const d = this.at(column + 1, row + 1);
    const nearest = Math.max(a, b, c, d);
    if (nearest > Math.min(a, b, c, d) * SILHOUETTE) return nearest;
    const across = x - 0.5 - column;
    const down = y - 0.5 - row;
    return (a + (b - a) * across) * (1 - down) + (c + (d - c) * across) * down;
  }

  distance(ray: Vector3): number {
    const x = (bearingOf(ray) / 360 + 0.5) * this.width;
    return 1 / this.nearnessAt(x, (0.5 - pitchOf(ray) / 180) * this.height);
  }

  /** The first surface along a ray. */
  hit(ray: Vector3): Vector3 {
    return ray.clone().setLength(this.distance(ray)).add(this.eye);
  }

  /** A point on a surface counts as seen. */
  sees(point: Vector3): boolean {
    const ray = point.clone().sub(this.eye);
    return this.distance(ray) > ray.length() * 0.95;
  }
}
