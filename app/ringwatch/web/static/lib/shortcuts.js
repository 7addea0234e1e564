// Single-key shortcuts, which stay out of the way of typing and of dialogs.

import { h } from "./dom.js";
import { dialog } from "./forms.js";
import { attempt, button, facts } from "./ui.js";

const active = new Set();

/** `{j: ["Next alert", action], ...}`, until `signal` ends the page. */
export function shortcuts(keys, signal) {
  if (signal?.aborted) return;
  active.add(keys);
  signal?.addEventListener("abort", () => active.delete(keys));
}

export function showShortcuts() {
  const listed = [...active].reverse().flatMap(Object.entries);
  const element = dialog(
    "Keyboard shortcuts",
    facts(listed.map(([key, [label]]) => [h("kbd", key), label])),
    h(
      "div.row",
      button("Close", () => element.close()),
    ),
  );
}

addEventListener("keydown", (event) => {
  const typing = event.target.closest?.("input:not([type=checkbox]), textarea, select, dialog");
  const pressing = event.key === "Enter" && event.target.closest?.("a, button, summary");
  if (typing || pressing || event.ctrlKey || event.metaKey || event.altKey) return;
  // A key held down may move, but must not pass a verdict on one alert after another.
  const [, action, { repeats } = {}] =
    [...active].findLast((keys) => Object.hasOwn(keys, event.key))?.[event.key] ?? [];
  if (!action || (event.repeat && !repeats)) return;
  event.preventDefault();
  attempt(action);
});
