/** A thumbnail of each stop's opening view. To the keyboard it is one stop, with arrows inside. */

import { embedded } from "../address";
import { levelOf, levels, titleOf, tour } from "../data";
import { addressOf } from "../files";
import type { Visit } from "../visit";
import { add, byId, setCurrent } from "./dom";

export function buildStrip(visit: Visit): void {
  const strip = byId("strip");
  // Only thumbnails near the window are loaded, and none before the first view.
  const watcher = new IntersectionObserver(
    (entries) => {
      for (const { target, isIntersecting } of entries) {
        const image = target as HTMLImageElement;
        if (isIntersecting && !image.src) image.src = image.dataset.source ?? "";
      }
    },
    { root: strip, rootMargin: "300px" },
  );
  const buttons = tour.stops.map((stop) => {
    const button = add(strip, "button");
    Object.assign(add(button, "img"), { alt: "" }).dataset.source = addressOf(stop.thumbnail);
    add(button, "span", titleOf(stop));
    if (levels.length > 1) button.title = levelOf(stop).name;
    button.dataset.number = `${stop.number}`;
    button.addEventListener("click", () => visit.open(stop));
    return button;
  });

  function showCurrent(): void {
    const current = buttons[tour.stops.indexOf(visit.place.stop)];
    for (const button of buttons) {
      setCurrent(button, button === current);
      button.tabIndex = button === current ? 0 : -1;
    }
    // Not scrollIntoView, which would also scroll the page around an embedded tour.
    if (current)
      strip.scrollLeft = current.offsetLeft - (strip.clientWidth - current.offsetWidth) / 2;
  }

  visit.on("arrive", () => {
    showCurrent();
    for (const image of strip.querySelectorAll("img:not([src])")) watcher.observe(image);
  });
  new ResizeObserver(showCurrent).observe(strip);
  strip.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    // After a click on a thumbnail, the arrows still belong to the view.
    if (!step || event.altKey || byPointer) return;
    event.preventDefault();
    buttons[buttons.indexOf(event.target as HTMLButtonElement) + step]?.focus();
  });
  let byPointer = false;
  strip.addEventListener("focusin", ({ target }) => {
    byPointer = !(target as HTMLElement).matches(":focus-visible");
  });
  strip.addEventListener(
    "wheel",
    (event) => {
      if (!embedded) strip.scrollLeft += event.deltaY;
    },
    { passive: true },
  );
}
