/** Words for the visitor, which screen readers also speak. */

import { byId } from "./dom";

let standing = "";
let fading = 0;

/** What went wrong. It stays until the next move. */
export function say(text: string): void {
  byId("message").textContent = text;
}

/** Advice that goes by itself. */
export function hint(text: string, seconds = 3): void {
  byId("hint").textContent = text;
  clearTimeout(fading);
  fading = setTimeout(dropHint, seconds * 1000);
}

export function dropHint(): void {
  explain(standing);
}

/** Advice that stays until it is replaced. */
export function explain(text: string): void {
  clearTimeout(fading);
  standing = text;
  // Writing the same words again would have them spoken again.
  if (byId("hint").textContent !== text) byId("hint").textContent = text;
}
