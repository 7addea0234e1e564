// A procedure's net, with an order's steps marked on it.

import { h, svg } from "../lib/dom.js";
import { number } from "../lib/format.js";
import { badge } from "../lib/ui.js";

const MOST_NODES = 1500;
const [BOX, TALL, ROW, GAP, MARGIN, LINE] = [92, 44, 62, 16, 22, 14];

/** The tone of a step, by the worst that is wrong with it. */
export function toneOf({ fit, deviations }) {
  if (deviations.includes("skip")) return "danger";
  if (fit === "extra" || fit === "missing") return "warn";
  return deviations.length ? "accent" : fit === "fits" ? "good" : null;
}

const GRAVITY = [null, "good", "accent", "warn", "danger"];
const MEANINGS = { good: "Done", accent: "Too quick or too slow", warn: "Out of order", danger: "Skipped" };

export function drawNet({ nodes, arcs }, steps = []) {
  if (nodes.length > MOST_NODES) return h("p.muted", `With ${number(nodes.length)} nodes, the net is too large to draw.`);
  const marks = marksOf(steps);
  const spots = place(nodes);
  const width = Math.max(...spots.map(({ x, half }) => x + half)) + MARGIN;
  const bottom = Math.max(...spots.map(({ y }) => y)) + TALL / 2;
  const height = bottom + (arcs.some(([from, to]) => spots[to].x < spots[from].x) ? ROW / 2 : 0) + MARGIN / 2;
  const picture = svg(
    "svg",
    { width, height, role: "img", "aria-label": "The procedure", style: { display: "block", maxWidth: "none" } },
    arcs.map(([from, to]) => arc(spots[from], spots[to], bottom)),
    nodes.map((node, at) => shape(node, spots[at], marks.get(node.activity))),
  );
  const frame = h("div", { tabindex: 0, style: { overflow: "auto", maxHeight: "32rem" } }, picture);
  const gravity = nodes.map(({ activity }) => GRAVITY.indexOf(marks.get(activity)?.tone ?? null));
  const worst = Math.max(...gravity);
  // The frame has no width until it is on the page.
  const watcher = new ResizeObserver(() => {
    if (!frame.clientWidth) return;
    if (worst > 1) frame.scrollLeft = spots[gravity.indexOf(worst)].x - frame.clientWidth / 2;
    watcher.disconnect();
  });
  watcher.observe(frame);
  const legend = Object.entries(MEANINGS).map(([tone, meaning]) => badge(meaning, tone));
  return [frame, steps.length > 0 && h("div.row", legend)];
}

/** For each activity: its worst tone, and its places in the order. */
function marksOf(steps) {
  const marks = new Map();
  let done = 0;
  for (const step of steps) {
    const mark = marks.get(step.activity) ?? { tone: null, turns: [] };
    if (step.fit !== "missing") mark.turns.push(++done);
    if (GRAVITY.indexOf(toneOf(step)) > GRAVITY.indexOf(mark.tone)) mark.tone = toneOf(step);
    marks.set(step.activity, mark);
  }
  return marks;
}

/** A column is as wide as its widest node. */
function place(nodes) {
  const halves = nodes.map(({ kind, activity }) => (kind === "place" ? 6 : activity == null ? 3 : BOX / 2));
  const widest = [];
  nodes.forEach(({ column }, at) => (widest[column] = Math.max(widest[column] ?? 0, halves[at])));
  let edge = MARGIN / 2;
  const centres = Array.from(widest, (half = 0) => (edge += 2 * half + GAP) - half - GAP);
  return nodes.map(({ column, row }, at) => ({ x: centres[column], y: MARGIN + TALL / 2 + row * ROW, half: halves[at] }));
}

function arc(from, to, bottom) {
  const [x1, x2] = [from.x + from.half, to.x - to.half];
  const bend = Math.max(x1, x2 - GAP);
  const below = bottom + ROW / 3;
  const line =
    x2 > x1
      ? `M${x1} ${from.y}H${bend}C${(bend + x2) / 2} ${from.y} ${bend} ${to.y} ${x2} ${to.y}`
      : `M${x1} ${from.y}h6V${below}H${x2 - 8}V${to.y}h8`;
  const style = { fill: "none", stroke: "var(--edge)", strokeLinejoin: "round" };
  return svg("path", { d: `${line}m-4 -3l4 3l-4 3`, style });
}

function shape({ kind, activity }, { x, y, half }, mark) {
  if (kind === "place")
    return svg("circle", { cx: x, cy: y, r: half, style: { fill: "var(--surface)", stroke: "var(--node)" } });
  if (activity == null)
    return svg("rect", { x: x - half, y: y - 10, width: 2 * half, height: 20, style: { fill: "var(--node)" } });
  const ink = `var(--${mark?.tone ?? "muted"})`;
  const outline = {
    fill: mark?.tone ? `var(--${mark.tone}-soft)` : "var(--surface)",
    stroke: mark?.tone ? ink : "var(--line-strong)",
    strokeDasharray: mark && !mark.turns.length ? "4 3" : "",
  };
  const write = (text, top, anchor = "middle", left = x) =>
    svg("text", { x: left, y: top, "text-anchor": anchor, style: { fill: ink, fontSize: "11px" } }, text);
  const lines = wrap(activity);
  return svg(
    "g",
    { "data-tone": mark?.tone },
    svg("title", activity),
    svg("rect", { x: x - half, y: y - TALL / 2, width: BOX, height: TALL, rx: 7, style: outline }),
    lines.map((line, at) => write(line, y + 4 + 12 * (at - (lines.length - 1) / 2))),
    mark && write(mark.turns.slice(0, 4).join(", ") || "skipped", y - TALL / 2 - 4, "start", x - half + 2),
  );
}

function wrap(text) {
  const lines = text.match(new RegExp(`\\S.{0,${LINE - 1}}(?=\\s|$)|\\S{${LINE}}`, "gu")) ?? [];
  return lines.length > 3 ? [...lines.slice(0, 2), `${lines[2]}…`] : lines;
}
