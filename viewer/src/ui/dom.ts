/** Making elements. Names come from users, so they reach the page only as text. */

export function byId<T extends Element = HTMLElement>(id: string): T {
  return document.querySelector(`#${id}`) as T;
}

export function add<Tag extends keyof HTMLElementTagNameMap>(parent: Element, tag: Tag, text = "") {
  const element = document.createElement(tag);
  element.textContent = text;
  return parent.appendChild(element);
}

type Attributes = Record<string, string | number>;

export function addShape(parent: Element, tag: string, attributes: Attributes = {}): SVGElement {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  return parent.appendChild(element);
}

export function setPressed(element: Element, pressed: boolean): void {
  element.setAttribute("aria-pressed", `${pressed}`);
}

export function setCurrent(element: Element, current: boolean): void {
  if (current) element.setAttribute("aria-current", "true");
  else element.removeAttribute("aria-current");
}

/** Call before an element goes, so that the keyboard keeps a place on the page. */
export function rescueFocus(leaving: Element): void {
  if (leaving.contains(document.activeElement)) byId("view").focus({ preventScroll: true });
}
