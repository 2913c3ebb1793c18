/** The dollhouse: the chosen level, standing on those beneath it. */

import {
  BufferAttribute,
  BufferGeometry,
  DoubleSide,
  Group,
  Mesh,
  MeshBasicMaterial,
  Raycaster,
  type Vector3,
  type WebGLRenderer,
} from "three";
import { type Level, levels } from "../data";
import { readPicture, readTables, type Table } from "../files";
import { upload } from "./textures";

// As in `panoplace/formats/webtour/dollhouse.py`.
const MILLIMETRES = 1000;
const TEXEL_STEPS = 8;
const SHOWN = 3; // levels at once, which bounds the memory

type Part = Mesh<BufferGeometry, MeshBasicMaterial>;

function attribute({ values, columns }: Table, ...units: number[]): BufferAttribute {
  const scaled = new Float32Array(values).map((value, i) => value / (units[i % units.length] ?? 1));
  return new BufferAttribute(scaled, columns);
}

function stackUnder(level: Level): Level[] {
  return levels.slice(0, levels.indexOf(level) + 1).slice(-SHOWN);
}

export class Model extends Group {
  private readonly loading = new Map<Level, Promise<void>>();
  private readonly parts = new Map<Level, Part[]>();
  private shown: Level[] = [];

  constructor(private readonly renderer: WebGLRenderer) {
    super();
  }

  async load(top: Level): Promise<void> {
    const wanted = stackUnder(top);
    for (const level of this.parts.keys()) {
      if (!wanted.includes(level) && !this.shown.includes(level)) this.drop(level);
    }
    for (const level of wanted.filter((level) => !this.loading.has(level))) {
      const loading = this.read(level);
      this.loading.set(level, loading);
      loading.catch(() => this.loading.delete(level));
    }
    await Promise.all(wanted.map((level) => this.loading.get(level)));
  }

  show(top: Level): void {
    this.shown = stackUnder(top);
    this.clear();
    for (const level of this.shown) {
      for (const part of this.parts.get(level) ?? []) {
        part.material.color.setScalar(level === top ? 1 : 0.62);
        this.add(part);
      }
    }
  }

  pick(eye: Vector3, ray: Vector3): Vector3 | undefined {
    return new Raycaster(eye, ray).intersectObjects(this.children)[0]?.point;
  }

  reset(): void {
    for (const level of this.parts.keys()) this.drop(level);
  }

  private async read(level: Level): Promise<void> {
    const [mesh, picture] = level.model;
    const [tables, bitmap] = await Promise.all([readTables(mesh), readPicture(picture)]);
    const [corners, texels, points, colours, triangles] = tables as [
      Table,
      Table,
      Table,
      Table,
      Table,
    ];
    // Walls show only their inner side, which cuts away those between the eye and a room.
    const shell = new BufferGeometry()
      .setAttribute("position", attribute(corners, MILLIMETRES))
      .setAttribute(
        "uv",
        attribute(texels, bitmap.width * TEXEL_STEPS, bitmap.height * TEXEL_STEPS),
      );
    const solid = new BufferGeometry()
      .setAttribute("position", attribute(points, MILLIMETRES))
      .setAttribute("color", attribute(colours, 255))
      .setIndex(new BufferAttribute(new Uint32Array(triangles.values), 1));
    this.parts.set(level, [
      new Mesh(shell, new MeshBasicMaterial({ map: upload(this.renderer, bitmap, false) })),
      new Mesh(solid, new MeshBasicMaterial({ vertexColors: true, side: DoubleSide })),
    ]);
  }

  private drop(level: Level): void {
    for (const { geometry, material } of this.parts.get(level) ?? []) {
      geometry.dispose();
      material.map?.dispose();
      material.dispose();
    }
    this.parts.delete(level);
    this.loading.delete(level);
  }
}
