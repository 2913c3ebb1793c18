/** Pictures on the graphics card. */

import { RepeatWrapping, Texture, type WebGLRenderer } from "three";

/** The bitmap is freed at once, which halves the memory. After a lost context, load it again. */
export function upload(renderer: WebGLRenderer, bitmap: ImageBitmap, wraps: boolean): Texture {
  const texture = new Texture(bitmap);
  if (wraps) texture.wrapS = RepeatWrapping;
  texture.flipY = false;
  texture.anisotropy = 4;
  texture.needsUpdate = true;
  renderer.initTexture(texture);
  bitmap.close();
  return texture;
}
