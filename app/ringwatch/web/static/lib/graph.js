// Draws a graph with Cytoscape.js, which is fetched when the first drawing is shown.

import { h, plain } from "./dom.js";
import { shorten } from "./format.js";
import * as layouts from "./layouts.js";
import { colour } from "./theme.js";
import { attempt, button } from "./ui.js";

const PADDING = 20;
const CLOSEST_FIT = 1.1;
const MOST_EDGE_LABELS = 14;

/**
 * nodes: `{id, label?, colour?, size?, shape?, x?, y?}`. edges: `{source, target, label?, colour?, width?, dashed?}`.
 * `colour` names a token, such as "danger" or `series(n)`; `shape` is one of Cytoscape's.
 * `layout` is "force", "ring", "flow" (left to right), "radial" (round the first node) or "preset" (by x and y).
 * `label` describes the drawing in words.
 * `legend` is `[[colour, text], ...]`. `onNode(node)` is called on a click.
 */
export function drawGraph({ label, legend = [], height = 420, ...graph }) {
  const canvas = h("graph-canvas", { role: "img", "aria-label": label, style: { height: `${height}px` } });
  canvas.graph = graph;
  const zoom = (factor) => () =>
    canvas.cy?.zoom({
      level: canvas.cy.zoom() * factor,
      renderedPosition: { x: canvas.clientWidth / 2, y: height / 2 },
    });
  const tool = (name, symbol, action) => button(name, action, { symbol, quiet: true, kind: "bare" });
  return h(
    "figure.drawing",
    canvas,
    h(
      "figcaption.legend",
      legend.map(([token, text]) => h("span", h("i", { style: { background: `var(--${token})` } }), text)),
      h(
        "div.drawing-tools",
        tool("Zoom in", "plus", zoom(1.3)),
        tool("Zoom out", "minus", zoom(1 / 1.3)),
        tool("Fit the drawing", "maximize", () => canvas.fit()),
      ),
    ),
  );
}

/** An element of its own, so that leaving the page frees the drawing. */
class GraphCanvas extends HTMLElement {
  connectedCallback() {
    attempt(async () => {
      const { default: cytoscape } = await import("../vendor/cytoscape/cytoscape-3.35.1.min.js");
      await document.fonts.ready;
      if (this.isConnected && !this.cy) this.start(cytoscape);
    });
  }

  disconnectedCallback() {
    this.stop?.abort();
    this.cy?.destroy();
    this.cy = null;
  }

  start(cytoscape) {
    const { nodes, edges, layout = "force", onNode } = this.graph;
    const few = edges.length <= MOST_EDGE_LABELS;
    const cy = (this.cy = cytoscape({
      container: this,
      elements: elements(nodes, edges),
      style: style(few),
      layout: { name: "preset" },
      maxZoom: 4,
      minZoom: 0.05,
      boxSelectionEnabled: false,
      autounselectify: true,
    }));
    layouts[layout](cy, { width: Math.max(this.clientWidth - 220, 260), height: this.clientHeight - 120 });
    this.fit();
    cy.on("resize", () => this.fit());
    cy.on("tap", "node", ({ target }) => onNode?.(nodes[target.data("index")]));
    cy.on("mouseover", "node", ({ target }) => {
      cy.elements().difference(target.closedNeighborhood()).addClass("faded");
      target.connectedEdges().addClass("labelled");
      this.title = plain(nodes[target.data("index")].id);
      this.style.cursor = onNode ? "pointer" : "";
    });
    cy.on("mouseout", "node", () => {
      cy.elements().removeClass("faded labelled");
      this.title = this.style.cursor = "";
    });
    this.stop = new AbortController();
    const { signal } = this.stop;
    addEventListener("themechange", () => cy.style(style(few)), { signal });
    // The wheel scrolls the page; with Ctrl, or by a pinch, it zooms.
    this.parentNode.addEventListener("wheel", (event) => event.ctrlKey || event.stopPropagation(), {
      capture: true,
      passive: true,
      signal,
    });
  }

  fit() {
    this.cy?.fit(undefined, PADDING);
    if (this.cy?.zoom() > CLOSEST_FIT) this.cy.zoom(CLOSEST_FIT).center();
  }
}
customElements.define("graph-canvas", GraphCanvas);

/** Cytoscape reads ids as selectors in places, so it gets numbers and never a customer's own id. */
function elements(nodes, edges) {
  const ids = new Map(nodes.map((node, index) => [node.id, `n${index}`]));
  return [
    ...nodes.map(
      ({ id, label = shorten(String(id)), colour = "node", size = 30, shape = "ellipse", x = 0, y = 0 }, index) => ({
        data: { id: `n${index}`, index, label: plain(label), colour, size, shape },
        position: { x, y },
      }),
    ),
    ...edges
      .filter(({ source, target }) => ids.has(source) && ids.has(target))
      .map(({ source, target, label = "", colour = "edge", width = 1.5, dashed }, index) => ({
        data: {
          id: `e${index}`,
          source: ids.get(source),
          target: ids.get(target),
          label: plain(label),
          colour,
          width,
          line: dashed ? "dashed" : "solid",
        },
      })),
  ];
}

function style(few) {
  const known = {};
  const own = (element) => (known[element.data("colour")] ??= colour(element.data("colour")) || element.data("colour"));
  const text = {
    "font-family": "Inter, sans-serif",
    color: colour("text"),
    "text-background-color": colour("canvas"),
    "text-background-opacity": 0.9,
    "text-background-padding": 2,
    "text-background-shape": "roundrectangle",
    "min-zoomed-font-size": 5,
    "text-wrap": "wrap",
    "overlay-opacity": 0,
  };
  return [
    {
      selector: "node",
      style: {
        ...text,
        label: "data(label)",
        shape: "data(shape)",
        width: "data(size)",
        height: "data(size)",
        "background-color": own,
        "border-color": own,
        "border-width": 7,
        "border-opacity": 0.25,
        "border-position": "outside",
        "font-size": 12,
        "font-weight": 600,
        "text-valign": "bottom",
        "text-margin-y": 10,
      },
    },
    {
      selector: "edge",
      style: {
        ...text,
        width: "data(width)",
        "line-style": "data(line)",
        "line-color": own,
        "target-arrow-color": own,
        "target-arrow-shape": "triangle",
        "curve-style": "bezier",
        "control-point-step-size": few ? 110 : 30,
        "source-distance-from-node": 6,
        "target-distance-from-node": 6,
        "font-size": 12,
        "line-height": 1.25,
        "arrow-scale": 1.15,
      },
    },
    { selector: ".label-above", style: { "text-valign": "top", "text-margin-y": -10 } },
    { selector: few ? "edge" : ".labelled", style: { label: "data(label)" } },
    { selector: ".label-along", style: { "text-rotation": "autorotate" } },
    { selector: ".bowed", style: { "curve-style": "unbundled-bezier", "control-point-distances": -200 } },
    { selector: ".faded", style: { opacity: 0.2 } },
  ];
}
