/**
 * Panoramas projected on their depth meshes, and the blend of two of them.
 *
 * A mesh spans each silhouette with a sheet that its stop sees edge-on, and whose colour is only a
 * guess. In a move each panorama is drawn to a layer of its own, with how far each pixel can be
 * trusted as its alpha. The blend then fills the guesses of one from what the other saw.
 */

import {
  type Camera,
  DepthTexture,
  MathUtils,
  Mesh,
  NoBlending,
  PlaneGeometry,
  ShaderMaterial,
  Vector2,
  type WebGLRenderer,
  WebGLRenderTarget,
} from "three";
import type { Stop } from "../data";
import type { Panorama } from "./panoramas";

const MOST_LAYER_PIXELS = 2.2e6; // a moving picture needs no more, and phones stay smooth

const PROJECT_VERTEX = `
  varying vec3 offset; // from the stop
  varying vec3 seen; // from the eye
  void main() {
    offset = position;
    seen = (modelViewMatrix * vec4(position, 1.0)).xyz;
    gl_Position = projectionMatrix * vec4(seen, 1.0);
  }`;

const PROJECT_FRAGMENT = `
  uniform sampler2D picture;
  uniform float heading; // of the picture's centre, in turns
  varying vec3 offset;
  varying vec3 seen;
  const float TURN = 6.28318531;
  void main() {
    vec2 place = vec2(
      atan(offset.x, offset.y) / TURN - heading + 0.5,
      0.5 - 2.0 * atan(offset.z, length(offset.xy)) / TURN);
    // The jump of a whole turn at the seam must not choose the smallest mipmap.
    vec2 across = dFdx(place), down = dFdy(place);
    across.x -= round(across.x);
    down.x -= round(down.x);
    gl_FragColor = vec4(textureGrad(picture, place, across, down).rgb, 1.0);
    #ifdef LAYER
      vec3 normal = normalize(cross(dFdx(offset), dFdy(offset)));
      float trust = smoothstep(0.03, 0.2, abs(dot(normal, normalize(offset))));
      gl_FragColor.a = max(trust, 0.01);
      // The logarithm of the distance, with guesses behind all that the stop really saw.
      float distance = clamp(log2(length(seen)) / 32.0 + 0.15, 0.0, 0.49);
      gl_FragDepth = distance + (trust < 0.05 ? 0.5 : 0.0);
    #endif
  }`;

const BLEND_VERTEX = `
  varying vec2 place;
  void main() {
    place = uv;
    gl_Position = vec4(position.xy, 0.0, 1.0);
  }`;

const BLEND_FRAGMENT = `
  uniform sampler2D first, second, firstDepth, secondDepth;
  uniform float share; // of the second
  uniform float opacity;
  uniform bool sameEye;
  varying vec2 place;
  void main() {
    vec4 a = texture(first, place), b = texture(second, place);
    vec2 weights = vec2(1.0 - share, share);
    if (sameEye) {
      // Where the two show different surfaces, the nearer hides the farther. Of two guesses the
      // farther is the better, since the other stop saw empty space up to there.
      vec2 depths = vec2(texture(firstDepth, place).r, texture(secondDepth, place).r);
      float gap = 32.0 * (depths.x - depths.y) * (min(depths.x, depths.y) > 0.5 ? -1.0 : 1.0);
      weights *= vec2(a.a, b.a) * (1.0 - 0.995 * smoothstep(0.08, 0.25, vec2(gap, -gap)));
    }
    vec3 colour = mix(a.rgb, b.rgb, weights.y / max(weights.x + weights.y, 1e-9));
    // Over the dollhouse, guesses come in last.
    gl_FragColor = vec4(colour, opacity * mix(a.a, 1.0, pow(opacity, 8.0)));
  }`;

function projector(layer: boolean): Mesh<Panorama["geometry"], ShaderMaterial> {
  const material = new ShaderMaterial({
    vertexShader: PROJECT_VERTEX,
    fragmentShader: PROJECT_FRAGMENT,
    defines: { LAYER: layer },
    blending: NoBlending,
  });
  material.uniforms = { picture: { value: null }, heading: { value: 0 } };
  return Object.assign(new Mesh(undefined, material), { frustumCulled: false });
}

function setUniforms(material: ShaderMaterial, values: Record<string, unknown>): void {
  for (const [name, value] of Object.entries(values)) {
    material.uniforms[name] = Object.assign(material.uniforms[name] ?? {}, { value });
  }
}

const newLayer = () => new WebGLRenderTarget(1, 1, { depthTexture: new DepthTexture(1, 1) });

export class Projection {
  private readonly still = projector(false);
  private readonly moving = projector(true);
  private readonly layers = [newLayer(), newLayer()] as const;
  private readonly blender = new Mesh(
    new PlaneGeometry(2, 2),
    new ShaderMaterial({
      vertexShader: BLEND_VERTEX,
      fragmentShader: BLEND_FRAGMENT,
      transparent: true,
      depthTest: false,
    }),
  );

  constructor(private readonly renderer: WebGLRenderer) {
    this.blender.frustumCulled = false;
  }

  /** Straight to the screen, leaving depth that hides the markers. */
  drawStill(stop: Stop, panorama: Panorama, camera: Camera): void {
    this.project(this.still, stop, panorama, camera);
  }

  drawLayer(index: 0 | 1, stop: Stop, panorama: Panorama, camera: Camera): void {
    const { x, y } = this.renderer.getDrawingBufferSize(new Vector2());
    const scale = Math.min(Math.sqrt(MOST_LAYER_PIXELS / (x * y)), 1);
    this.layers[index].setSize(Math.ceil(x * scale), Math.ceil(y * scale));
    this.renderer.setRenderTarget(this.layers[index]);
    this.renderer.clear();
    this.project(this.moving, stop, panorama, camera);
    this.renderer.setRenderTarget(null);
  }

  /** Both layers, with `share` of the second. `sameEye` says that they show one space. */
  blend(share: number, sameEye: boolean, camera: Camera): void {
    this.compose(this.layers[1], { share, sameEye, opacity: 1 }, camera);
  }

  /** The first layer over what is on the screen. */
  overlay(opacity: number, camera: Camera): void {
    this.compose(this.layers[0], { share: 0, sameEye: false, opacity }, camera);
  }

  private compose(second: WebGLRenderTarget, values: object, camera: Camera): void {
    setUniforms(this.blender.material, {
      first: this.layers[0].texture,
      firstDepth: this.layers[0].depthTexture,
      second: second.texture,
      secondDepth: second.depthTexture,
      ...values,
    });
    this.renderer.render(this.blender, camera);
  }

  private project(mesh: typeof this.still, stop: Stop, panorama: Panorama, camera: Camera): void {
    mesh.geometry = panorama.geometry;
    mesh.position.set(...stop.position);
    const heading = MathUtils.euclideanModulo(stop.heading, 360) / 360;
    setUniforms(mesh.material, { picture: panorama.texture, heading });
    this.renderer.render(mesh, camera);
  }
}
