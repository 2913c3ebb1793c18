"use strict";

/** The mini-map: one storey, a dot for each stop, and a cone for the direction of view. */
class MiniMap {
  static WINDOW = 26; // metres shown around the visitor while the map is small
  static CONE = 44; // pixels

  constructor(svg, tour, onPick) {
    Object.assign(this, { svg, tour, onPick });
    new ResizeObserver(() => this.stop && this.draw()).observe(svg);
  }

  show(stop) {
    this.stop = stop;
    const [, , width, height] = this.viewBox(false);
    this.svg.style.setProperty("--shape", Math.min(Math.max(width / height, 0.9), 2.4));
    const [, , wholeWidth, wholeHeight] = this.viewBox(true);
    this.svg.style.setProperty("--whole-shape", Math.min(Math.max(wholeWidth / wholeHeight, 0.6), 4));
    this.draw();
  }

  /** Turn the cone. Degrees; the bearing is clockwise from the top of the map. */
  face(bearing, fieldOfView) {
    this.view = [bearing, fieldOfView];
    if (!this.cone) return;
    const half = (fieldOfView * Math.PI) / 360;
    const r = MiniMap.CONE;
    const [x, y] = [r * Math.sin(half), -r * Math.cos(half)];
    this.cone.setAttribute("d", `M0 0L${-x} ${y}A${r} ${r} 0 0 1 ${x} ${y}Z`);
    this.cone.setAttribute("transform", `rotate(${bearing})`);
  }

  viewBox(whole) {
    const box = this.tour.levels[this.stop.level].box;
    if (whole) return box;
    const [across, down] = [0, 1].map((axis) => {
      const size = Math.min(box[axis + 2], MiniMap.WINDOW);
      const last = box[axis] + box[axis + 2] - size;
      return [Math.min(Math.max(this.stop.place[axis] - size / 2, box[axis]), last), size];
    });
    return [across[0], down[0], across[1], down[1]];
  }

  draw() {
    const { svg, stop } = this;
    const { width, height } = svg.getBoundingClientRect();
    if (!width || !height) return;
    const level = this.tour.levels[stop.level];
    const box = this.viewBox(svg.classList.contains("whole"));
    const pixel = Math.max(box[2] / width, box[3] / height);
    svg.setAttribute("viewBox", box.join(" "));
    svg.replaceChildren();
    MiniMap.add(svg, "path", { class: "walls", d: level.walls });
    MiniMap.add(svg, "path", { class: "floor", d: level.floor });
    const at = ({ place }) => `translate(${place.join(" ")}) scale(${pixel})`;
    const eye = MiniMap.add(svg, "g", { transform: at(stop) });
    this.cone = MiniMap.add(eye, "path", { class: "cone" });
    if (this.view) this.face(...this.view);
    const radius = Math.min(Math.max(0.3 / pixel, 2.5), 10);
    for (const other of this.tour.stops.filter(({ level }) => level === stop.level)) {
      this.dot(other, at(other), radius);
    }
  }

  dot(stop, transform, radius) {
    const here = stop === this.stop;
    const dot = MiniMap.add(this.svg, "g", {
      class: here ? "stop here" : "stop",
      role: "button",
      tabindex: 0,
      transform,
      "data-number": stop.number,
    });
    MiniMap.add(dot, "title").textContent = stop.name;
    MiniMap.add(dot, "circle", { class: "reach", r: radius + 3 });
    MiniMap.add(dot, "circle", { class: "disc", r: here ? Math.max(radius, 5.5) : radius });
    if (radius >= 8) MiniMap.add(dot, "text", { dy: "0.35em" }).textContent = stop.number;
    dot.addEventListener("click", () => this.onPick(stop));
    dot.addEventListener("keydown", ({ key }) => key === "Enter" && this.onPick(stop));
  }

  static add(parent, tag, attributes = {}) {
    const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    return parent.appendChild(element);
  }
}
