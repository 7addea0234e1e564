// Addresses are `#/PAGE[/ID][?QUERY]`, so no customer's name reaches a proxy's log as a page's address.

import { queryString } from "./api.js";

let render = null;
let visit = new AbortController();

/** `href("alerts", id)`, or `href("alerts", null, {status: "open"})`. */
export const href = (page, id, query) =>
  `#/${page}${id == null ? "" : `/${encodeURIComponent(id)}`}${queryString(query)}`;

export function here() {
  const [, page, id, query] = location.hash.match(/^#\/([^/?]*)(?:\/([^?]*))?(?:\?(.*))?$/) ?? [];
  return { page, id: id ? decoded(id) : null, query: Object.fromEntries(new URLSearchParams(query)) };
}

/** Draws the present page afresh. */
export function refresh() {
  visit.abort();
  visit = new AbortController();
  return render?.({ ...here(), signal: visit.signal });
}

export function go(address) {
  history.pushState(null, "", address.replace(/^#?/, "#"));
  return refresh();
}

/** Puts a page's filters in the address, without drawing the page again. */
export const remember = (query) => history.replaceState(null, "", href(here().page, here().id, query));

export function startRouter(renderer) {
  render = renderer;
  addEventListener("hashchange", refresh);
  return refresh();
}

function decoded(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
