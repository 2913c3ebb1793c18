/** Rings on the floor where the other stops stand, and the cursor. */

import { Color, Group, Mesh, PlaneGeometry, ShaderMaterial, type Vector3 } from "three";
import { endOf, eyeOf, footOf, type Stop, tour } from "../data";
import type { Pointing } from "../screen";

const RADIUS = 0.24;
const CURSOR_RADIUS = 0.17;
const REACH = 12; // metres beyond which a stop that is not linked has no marker
const [WHITE, ACCENT] = [new Color(1, 1, 1), new Color(1, 0.71, 0.28)];

const VERTEX = `
  varying vec2 place;
  void main() {
    place = position.xy;
    // Drawn a little nearer along its line of sight, so that the floor's mesh does not hide it.
    gl_Position = projectionMatrix * vec4((modelViewMatrix * vec4(position, 1.0)).xyz * 0.96, 1.0);
  }`;

const FRAGMENT = `
  uniform vec3 colour;
  uniform float fill;
  varying vec2 place;
  void main() {
    float radius = length(place), soft = fwidth(radius);
    float disc = 1.0 - smoothstep(1.0 - soft, 1.0 + soft, radius);
    float ring = smoothstep(0.76 - soft, 0.76 + soft, radius);
    // A soft shadow keeps the ring clear on a white floor.
    float shadow = 0.3 * (1.0 - smoothstep(0.9, 1.3, radius));
    float cover = disc * mix(fill, 0.95, ring);
    float alpha = cover + shadow * (1.0 - cover);
    gl_FragColor = vec4(colour * cover / max(alpha, 0.001), alpha);
  }`;

const SQUARE = new PlaneGeometry(2.7, 2.7);

function ring(colour: Color, fill: number): ShaderMaterial {
  return new ShaderMaterial({
    vertexShader: VERTEX,
    fragmentShader: FRAGMENT,
    uniforms: { colour: { value: colour }, fill: { value: fill } },
    transparent: true,
    depthWrite: false,
  });
}

/** The stops that a visitor may step to from here, if nothing is in the way. */
export function stopsAround(here: Stop): Stop[] {
  const eye = eyeOf(here);
  const isNear = (stop: Stop) => stop.level === here.level && eyeOf(stop).distanceTo(eye) < REACH;
  const around = new Set([...here.links.map(endOf), ...tour.stops.filter(isNear)]);
  around.delete(here);
  return [...around];
}

export class Markers extends Group {
  private readonly looks = {
    plain: ring(WHITE, 0.12),
    goal: ring(ACCENT, 0.45),
    cursor: ring(WHITE, 0.5),
  };

  show(here: Stop, { floor, goal }: Pointing): void {
    this.clear();
    for (const stop of stopsAround(here)) {
      this.lay(footOf(stop), RADIUS, stop === goal ? this.looks.goal : this.looks.plain);
    }
    if (floor) this.lay(floor, CURSOR_RADIUS, this.looks.cursor);
  }

  private lay(place: Vector3, radius: number, material: ShaderMaterial): void {
    const mesh = new Mesh(SQUARE, material);
    mesh.position.copy(place);
    mesh.scale.setScalar(radius);
    this.add(mesh);
  }
}
