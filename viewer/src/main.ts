/** Starts the tour and joins its parts. */

import { embedded, keepHistory, placeInAddress } from "./address";
import { FlatScreen } from "./flat";
import { listenToKeys } from "./input/keys";
import { Looking } from "./input/looking";
import { listenToPointer } from "./input/pointer";
import { Stage } from "./scene/stage";
import { byId } from "./ui/dom";
import { MiniMap } from "./ui/map";
import { dropHint, explain, hint, say } from "./ui/notes";
import { Pins } from "./ui/pins";
import { buildStrip } from "./ui/strip";
import { Tape } from "./ui/tape";
import { buildTools } from "./ui/tools";
import { eyeIn } from "./view";
import { Visit } from "./visit";

const canvas = byId<HTMLCanvasElement>("canvas");
const context = canvas.getContext("webgl2", { antialias: true });
const screen = context ? new Stage(canvas, context) : new FlatScreen(byId("view"));
const visit = new Visit(screen, placeInAddress(screen.is3d));
const looking = new Looking(visit);
const tape = new Tape(visit);

document.body.classList.toggle("embedded", embedded);
new Pins(visit);
new MiniMap(visit);
buildStrip(visit);
buildTools(visit);
keepHistory(visit);
listenToPointer(visit, looking, tape);
listenToKeys(visit, looking, tape);

// The pose of each frame, for whoever compares it with a render.
visit.on("draw", () => {
  const { heading, pitch, fov } = visit.view;
  canvas.dataset.pose = [...eyeIn(visit.view).toArray(), heading, pitch, fov].join(" ");
});
let wasUpright = innerHeight > innerWidth;
addEventListener("resize", () => {
  const isTurned = wasUpright !== innerHeight > innerWidth;
  wasUpright = innerHeight > innerWidth;
  // An overview that filled a phone one way up would be cut off the other way.
  if (isTurned && visit.place.mode !== "walk") visit.setMode(visit.place.mode);
  visit.redraw();
  visit.sharpenSoon();
});

if (screen instanceof Stage) {
  screen.onSharper = () => visit.redraw();
  canvas.addEventListener("webglcontextlost", () => {
    screen.reset();
    say("The browser took the graphics away. If the tour does not come back, reload the page.");
  });
  canvas.addEventListener("webglcontextrestored", () => {
    screen.reset();
    visit.reload();
  });
  visit.on("start", dropHint);
} else {
  explain("This browser has no WebGL 2, or it is switched off, so the pictures are shown flat.");
}
visit.reload().then(() => {
  if (screen.is3d && visit.place.mode === "walk") hint("Drag to look. Click or tap to walk.", 5);
});
