/** The heading, the buttons round the window's edge, and the choice of level. */

import { exactAddress } from "../address";
import { levels, titleOf, tour } from "../data";
import type { Mode } from "../view";
import type { Visit } from "../visit";
import { add, byId, rescueFocus, setPressed } from "./dom";
import { hint } from "./notes";

const MODES: Record<Mode, string> = { walk: "", dollhouse: "Dollhouse", plan: "Floor plan" };
const STEPS = { previous: -1, next: 1 };

export function buildTools(visit: Visit): void {
  visit.on("arrive", () => describe(visit));
  for (const [id, step] of Object.entries(STEPS)) {
    byId(id).addEventListener("click", () => {
      const stop = visit.neighbour(step);
      if (stop) visit.open(stop);
    });
  }
  for (const mode of Object.keys(MODES) as Mode[]) {
    byId(mode).addEventListener("click", () => {
      if (mode !== visit.place.mode) visit.setMode(mode);
      else if (mode !== "walk") visit.setMode("walk");
    });
    visit.on("arrive", () => setPressed(byId(mode), mode === visit.place.mode));
  }
  for (const id of [...Object.keys(MODES), "tape"]) byId(id).hidden = !visit.screen.is3d;
  addLevelButtons(visit);
  addSwitch("show-map", byId("map"), innerWidth > 700 && innerHeight > 500);
  addSwitch("show-strip", byId("strip"), innerHeight > 600);
  byId("share").addEventListener("click", () => share(visit));
  byId("link").addEventListener(
    "keydown",
    ({ key }) => key === "Escape" && rescueFocus(byId("link")),
  );
  byId("link").addEventListener("blur", () => byId("link").toggleAttribute("hidden", true));
  byId("fullscreen").hidden = !document.fullscreenEnabled;
  byId("fullscreen").addEventListener("click", () => {
    if (document.fullscreenElement) document.exitFullscreen();
    else document.documentElement.requestFullscreen();
  });
}

function describe(visit: Visit): void {
  const { mode, stop, level } = visit.place;
  const parts = [MODES[mode] || titleOf(stop), ...(levels.length > 1 ? [level.name] : [])];
  byId("whereabouts").textContent = parts.join(" · ");
  byId("count").textContent = `${tour.stops.indexOf(stop) + 1} / ${tour.stops.length}`;
  document.body.classList.toggle("overview", mode !== "walk");
  // Not `disabled`, which would drop the keyboard's focus at the end of the route.
  for (const [id, step] of Object.entries(STEPS))
    byId(id).ariaDisabled = `${!visit.neighbour(step)}`;
}

function addLevelButtons(visit: Visit): void {
  byId("levels").hidden = levels.length < 2;
  for (const level of levels.toReversed()) {
    const button = add(byId("levels"), "button", level.name);
    button.dataset.level = `${tour.levels.indexOf(level)}`;
    button.addEventListener("click", () => {
      if (level !== visit.place.level) visit.setMode(visit.place.mode, level);
    });
    visit.on("arrive", () => setPressed(button, level === visit.place.level));
  }
}

function addSwitch(id: string, panel: Element, shown: boolean): void {
  function show(shown: boolean): void {
    panel.toggleAttribute("hidden", !shown);
    setPressed(byId(id), shown);
  }
  show(shown);
  byId(id).addEventListener("click", () => show(panel.hasAttribute("hidden")));
}

async function share(visit: Visit): Promise<void> {
  const address = new URL(exactAddress(visit.place), location.href).href;
  const field = byId<HTMLInputElement>("link");
  field.value = address;
  try {
    await navigator.clipboard.writeText(address);
    hint("A link to this view is copied.");
  } catch {
    // Plain http and most frames have no clipboard.
    field.hidden = false;
    field.focus();
    field.select();
    hint("Copy this link to the view.");
  }
}
