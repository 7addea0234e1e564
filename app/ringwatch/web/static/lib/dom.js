// Builds elements. A string only ever becomes a text node or an attribute's value, never markup.

import icons from "../vendor/lucide/icons.js";

const PROPERTIES = new Set(["value", "checked", "selected"]);
const UNSEEN = /[\0-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g;

/** Spells out control characters, with which a name could reverse the amount beside it. */
export const plain = (text) =>
  String(text).replace(UNSEEN, (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, "0")}`);

/** `h("a.button", {href, onclick}, "text", [nodes])`. Attributes are optional; null and false children are left out. */
export const h = (tag, ...rest) => build("http://www.w3.org/1999/xhtml", tag, rest);

/** As `h`, for SVG. */
export const svg = (tag, ...rest) => build("http://www.w3.org/2000/svg", tag, rest);

/** Replaces what `parent` holds. */
export function mount(parent, ...children) {
  parent.replaceChildren(...nodes(children));
  return parent;
}

export const icon = (name) =>
  svg(
    "svg.icon",
    { viewBox: "0 0 24 24", "aria-hidden": "true" },
    (icons[name] ?? icons.circle).map(([tag, attributes]) => svg(tag, attributes)),
  );

function build(namespace, tag, rest) {
  const [name, ...classes] = tag.split(".");
  const element = document.createElementNS(namespace, name);
  const { class: more, style, ...attributes } = rest[0]?.constructor === Object ? rest.shift() : {};
  element.classList.add(...classes, ...(more || "").split(" ").filter(Boolean));
  element.append(...nodes(rest));
  Object.assign(element.style, style);
  for (const [key, value] of Object.entries(attributes)) {
    if (value == null) continue;
    if (key.startsWith("on")) element.addEventListener(key.slice(2), value);
    else if (PROPERTIES.has(key)) element[key] = value;
    else if (key.startsWith("aria-")) element.setAttribute(key, value);
    else if (value !== false) element.setAttribute(key, value === true ? "" : value);
  }
  return element;
}

const nodes = (children) =>
  children
    .flat(Infinity)
    .filter((child) => child != null && child !== false)
    .map((child) => (child instanceof Node ? child : plain(child)));
