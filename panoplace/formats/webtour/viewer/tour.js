"use strict";

// Names come from users: they reach the page through textContent only, never through Pannellum.
// A bearing is degrees clockwise from the top of the map; a yaw is from the picture's centre.

const byId = (id) => document.getElementById(id);
const tour = JSON.parse(byId("tour").textContent);
const map = new MiniMap(byId("map"), tour, (stop) => go(stop));
const pictures = new Map(); // stop -> promise of an object URL, most recently used last
const KEPT_PICTURES = 6;
let viewer = null;
let current = null;
let wanted = null;
let moving = false;

const wrapped = (degrees) => ((((degrees + 180) % 360) + 360) % 360) - 180;
const bearingNow = () => viewer.getYaw() + current.heading;
const neighbour = (stop, step) => tour.stops[tour.stops.indexOf(stop) + step];
const stopInAddress = () => tour.stops.find(({ number }) => `#${number}` === location.hash);

function add(parent, tag, text = "") {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = text;
  return element;
}

function say(text) {
  byId("message").textContent = text;
  byId("message").hidden = !text;
}

/** A page opened from disk may not fetch files, so each picture also exists as a script. */
function readFromDisk(name) {
  return new Promise((resolve, reject) => {
    const script = add(document.head, "script");
    script.onerror = reject;
    script.onload = () => {
      resolve(fetch(`data:image/jpeg;base64,${script.picture}`));
      script.remove();
    };
    script.src = `offline/${encodeURIComponent(name)}.js`;
  });
}

async function download({ file }) {
  const response = await (location.protocol === "file:"
    ? readFromDisk(file[1])
    : fetch(file.map(encodeURIComponent).join("/")));
  if (!response.ok) throw new Error(response.statusText);
  return URL.createObjectURL(await response.blob());
}

function pictureOf(stop) {
  const picture = pictures.get(stop) ?? download(stop);
  pictures.delete(stop);
  pictures.set(stop, picture);
  picture.catch(() => pictures.delete(stop));
  for (const [old, url] of [...pictures].slice(0, -KEPT_PICTURES)) {
    pictures.delete(old);
    url.then(URL.revokeObjectURL, () => {});
  }
  return picture;
}

function hotspot(stop, link) {
  const target = tour.stops[link.to];
  const rise = tour.levels[target.level].elevation - tour.levels[stop.level].elevation;
  return {
    yaw: wrapped(link.bearing - stop.heading),
    pitch: link.pitch,
    cssClass: "hotspot",
    createTooltipFunc(holder) {
      const button = add(holder, "button");
      button.className = rise > 0 ? "up" : rise < 0 ? "down" : "level";
      button.dataset.number = target.number;
      button.style.setProperty("--size", Math.min(Math.max(3 / link.distance, 0.6), 1.1));
      add(button, "span", rise ? tour.levels[target.level].name : target.name);
      button.addEventListener("click", () => go(target));
    },
  };
}

function openViewer(id, scene, stop) {
  const ahead = stop.links.find(({ to }) => tour.stops[to] === neighbour(stop, 1)) ?? stop.links[0];
  viewer = pannellum.viewer("panorama", {
    escapeHTML: true,
    default: {
      firstScene: id,
      autoLoad: true,
      showControls: false,
      compass: false,
      sceneFadeDuration: matchMedia("(prefers-reduced-motion: reduce)").matches ? 0 : 400,
      yaw: wrapped((ahead?.bearing ?? 0) - stop.heading),
      pitch: -6,
      hfov: innerWidth > innerHeight ? 100 : 62,
      minHfov: 30,
    },
    scenes: { [id]: scene },
  });
}

/** Show the stop's picture, facing the same way in the world as before. */
async function enter(stop) {
  const id = String(stop.number);
  const scene = {
    panorama: await pictureOf(stop),
    hotSpots: stop.links.map((link) => hotspot(stop, link)),
  };
  if (viewer?.isLoaded()) {
    const yaw = wrapped(bearingNow() - stop.heading);
    viewer.addScene(id, scene).loadScene(id, "same", yaw, "same");
  } else {
    viewer?.destroy();
    openViewer(id, scene, stop);
  }
  // Pannellum shows its own errors, such as a missing WebGL.
  await new Promise((resolve) => viewer.on("load", resolve).on("error", resolve));
  viewer.off();
}

/** One move at a time; a click during a move is followed once that move ends. */
async function go(stop) {
  wanted = stop;
  if (moving) return;
  moving = true;
  document.body.classList.add("busy");
  while (wanted !== current) {
    const target = wanted;
    try {
      await enter(target);
      arrive(target);
    } catch {
      say(`The picture of ${target.name} could not be loaded.`);
      if (!current) describe(target);
      if (wanted === target) wanted = current;
    }
  }
  moving = false;
  document.body.classList.remove("busy");
}

function arrive(stop) {
  current = stop;
  say("");
  describe(stop);
  history.replaceState(null, "", `#${stop.number}`);
  if (neighbour(stop, 1)) pictureOf(neighbour(stop, 1));
}

function describe(stop) {
  const storey = tour.levels.length > 1 ? ` · ${tour.levels[stop.level].name}` : "";
  byId("whereabouts").textContent = stop.name + storey;
  byId("count").textContent = `${tour.stops.indexOf(stop) + 1} / ${tour.stops.length}`;
  for (const [id, step] of [["previous", -1], ["next", 1]]) {
    byId(id).disabled = !neighbour(stop, step);
    byId(id).onclick = () => go(neighbour(wanted ?? stop, step) ?? wanted);
  }
  for (const button of byId("storeys").children) {
    button.setAttribute("aria-pressed", button.dataset.level === String(stop.level));
  }
  map.show(stop);
}

function addStoreyButtons() {
  const height = (level) => tour.levels[level].elevation;
  const levels = [...new Set(tour.stops.map(({ level }) => level))];
  for (const level of levels.length > 1 ? levels.sort((a, b) => height(a) - height(b)) : []) {
    const button = add(byId("storeys"), "button", tour.levels[level].name);
    button.dataset.level = level;
    button.addEventListener("click", () => {
      const [x, y] = map.stop.place;
      const away = ({ place }) => Math.hypot(place[0] - x, place[1] - y);
      go(tour.stops.filter((stop) => stop.level === level).sort((a, b) => away(a) - away(b))[0]);
    });
  }
}

function addSwitch(id, apply) {
  byId(id).addEventListener("click", () => {
    const pressed = byId(id).getAttribute("aria-pressed") !== "true";
    byId(id).setAttribute("aria-pressed", pressed);
    apply(pressed);
  });
}

function followView() {
  if (current && !moving && viewer.isLoaded()) {
    const view = [bearingNow(), viewer.getHfov()];
    if (String(view) !== String(map.view)) map.face(...view);
  }
  requestAnimationFrame(followView);
}

document.title = byId("title").textContent = tour.title;
addStoreyButtons();
addSwitch("fold", (shown) => (byId("plan").hidden = !shown));
if (Math.min(innerWidth, innerHeight) <= 400) byId("fold").click(); // it would cover the hotspots
addSwitch("enlarge", (large) => byId("map").classList.toggle("whole", large));
byId("fullscreen").hidden = !document.fullscreenEnabled;
byId("fullscreen").addEventListener("click", () =>
  document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen(),
);
addEventListener("hashchange", () => stopInAddress() && go(stopInAddress()));
go(stopInAddress() ?? tour.stops[0]);
followView();
