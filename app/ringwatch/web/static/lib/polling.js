// Following long work on the service.

import { api } from "./api.js";
import { h, mount } from "./dom.js";
import { failure } from "./ui.js";

const FIRST_PAUSE_MS = 150;
const LONGEST_PAUSE_MS = 2000;

export const isUnderway = (work) => work.status === "queued" || work.status === "running";

/** Draws `route`'s resource, and again as it changes, until it has ended or `signal` ends the page. */
export async function follow(route, draw, signal) {
  let work = await api.get(route);
  const box = h("div", draw(work));
  async function poll() {
    for (let pause = FIRST_PAUSE_MS; isUnderway(work); pause = Math.min(pause * 1.5, LONGEST_PAUSE_MS)) {
      await new Promise((resolve) => setTimeout(resolve, pause));
      if (signal.aborted) return;
      work = await api.get(route);
      mount(box, draw(work));
    }
  }
  const start = () => void poll().catch((error) => mount(box, h("div.page", failure(error, start))));
  start();
  return box;
}
