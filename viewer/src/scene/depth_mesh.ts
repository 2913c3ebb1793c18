/**
 * A depth panorama as a closed mesh round its stop, with few triangles on walls and many along
 * silhouettes. It is a right-triangulated irregular network (Evans, Kirkpatrick and Townsend): a
 * triangle is halved while the middle of its long side is off the surface. A point's error includes
 * those of the points that depend on it, so neighbours split together and no cracks open.
 */

import { BufferGeometry, Float32BufferAttribute } from "three";
import type { Depth } from "./depth";

const TOLERANCE = 0.006; // as a share of the distance
const COARSEST = 64; // squares round the horizon

export function depthMesh(depth: Depth): BufferGeometry {
  const { width, height } = depth;
  const square = Math.max(width / COARSEST, 1);
  const indexOf = (x: number, y: number) => y * width + ((x + width) % width);
  const nearness = new Float32Array(width * (height + 1));
  for (let y = 0; y <= height; y++) {
    for (let x = 0; x < width; x++) nearness[y * width + x] = depth.nearnessAt(x, y);
  }
  const errors = errorsOf(nearness, width, height, square);

  const [positions, corners]: [number[], number[]] = [[], []];
  const vertices = new Map<number, number>();
  function addCorner(x: number, y: number): void {
    const index = indexOf(x, y);
    if (!vertices.has(index)) {
      vertices.set(index, vertices.size);
      const [bearing, pitch] = [(x / width - 0.5) * 2 * Math.PI, (0.5 - y / height) * Math.PI];
      const distance = 1 / (nearness[index] ?? 1);
      const level = distance * Math.cos(pitch);
      positions.push(
        level * Math.sin(bearing),
        level * Math.cos(bearing),
        distance * Math.sin(pitch),
      );
    }
    corners.push(vertices.get(index) ?? 0);
  }
  /** The long side runs from a to b. */
  function addTriangle(ax: number, ay: number, bx: number, by: number, cx: number, cy: number) {
    const [x, y] = [(ax + bx) / 2, (ay + by) / 2];
    if (Number.isInteger(x) && Number.isInteger(y) && (errors[indexOf(x, y)] ?? 0) > TOLERANCE) {
      addTriangle(cx, cy, ax, ay, x, y);
      addTriangle(bx, by, cx, cy, x, y);
    } else {
      addCorner(ax, ay);
      addCorner(bx, by);
      addCorner(cx, cy);
    }
  }
  for (let top = 0; top < height; top += square) {
    for (let left = 0; left < width; left += square) {
      const [right, bottom] = [left + square, top + square];
      if (fallsRight(left, top, square)) {
        addTriangle(left, top, right, bottom, right, top);
        addTriangle(right, bottom, left, top, left, bottom);
      } else {
        addTriangle(right, top, left, bottom, right, bottom);
        addTriangle(left, bottom, right, top, left, top);
      }
    }
  }
  const points = new Float32BufferAttribute(positions, 3);
  return new BufferGeometry().setAttribute("position", points).setIndex(corners);
}

/** Whether a square's diagonal runs from its top left corner. They alternate like a chessboard. */
const fallsRight = (left: number, top: number, size: number) => ((left + top) / size) % 2 === 0;

/** For each point of the grid, the largest error that leaving it out would cause. */
function errorsOf(nearness: Float32Array, width: number, height: number, square: number) {
  const errors = new Float32Array(nearness.length);
  const at = (grid: Float32Array, x: number, y: number) =>
    y < 0 || y > height ? 0 : (grid[y * width + ((x + width) % width)] ?? 0);

  /** The point halves a side that reaches (dx, dy) each way; its dependants lie at (ex, ey). */
  function judge(x: number, y: number, dx: number, dy: number, ex: number, ey: number): void {
    const mean = (at(nearness, x - dx, y - dy) + at(nearness, x + dx, y + dy)) / 2;
    errors[y * width + x] = Math.max(
      Math.abs(mean / at(nearness, x, y) - 1),
      at(errors, x + ex, y + ey),
      at(errors, x - ey, y + ex),
      at(errors, x - ex, y - ey),
      at(errors, x + ey, y - ex),
    );
  }
  for (let half = 1; half < square; half *= 2) {
    const [size, quarter] = [2 * half, half >> 1];
    for (let top = 0; top <= height; top += size) {
      for (let left = 0; left < width; left += size) {
        judge(left + half, top, half, 0, quarter, quarter);
        if (top < height) judge(left, top + half, 0, half, quarter, quarter);
      }
    }
    for (let top = 0; top < height; top += size) {
      for (let left = 0; left < width; left += size) {
        judge(left + half, top + half, half, fallsRight(left, top, size) ? half : -half, half, 0);
      }
    }
  }
  return errors;
}
