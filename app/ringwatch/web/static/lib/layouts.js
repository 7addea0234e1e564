// Where a drawing's nodes go. Each layout takes Cytoscape's graph and the room that it has.

const place = (nodes, position) => nodes.forEach((node, index) => node.position(position(node, index)));

/** Round an ellipse, clockwise. The upper half has its labels above, out of the arrows' way. */
function around(nodes, width, height, start) {
  // Equal angles would crowd the two ends, so the steps are equal along the outline.
  const angles = Array.from({ length: 720 }, (_, step) => start + (step * Math.PI) / 360);
  let length = 0;
  const reached = angles.map((angle) => (length += Math.hypot(width * Math.sin(angle), height * Math.cos(angle))));
  place(nodes, (node, index) => {
    const angle = angles[reached.findIndex((far) => far >= (length * index) / nodes.length)];
    node.toggleClass("label-above", Math.sin(angle) < -0.1);
    return { x: (Math.cos(angle) * width) / 2, y: (Math.sin(angle) * height) / 2 };
  });
}

export function ring(cy, { width, height }) {
  const nodes = cy.nodes().toArray();
  const widest = nodes.length === 2 ? 340 : 360 + nodes.length * 30;
  around(nodes, Math.min(width, widest), height, nodes.length === 3 ? -Math.PI / 2 : Math.PI);
}

/** The first node in the middle, and the others in orbits by their distance from it. */
export function radial(cy, { width, height }) {
  const [centre, ...orbits] = levels([cy.nodes()[0]], cy, (node) => node.neighborhood("node"));
  cy.edges().addClass("label-along");
  place(centre, () => ({ x: 0, y: 0 }));
  orbits.forEach((orbit, index) => {
    const share = (index + 1.6) / (orbits.length + 0.6);
    around(orbit, Math.min(width, 320 + cy.nodes().length * 30) * share, height * share, Math.PI + index / 8);
  });
}

/** Each node stands one column to the right of the first that pays it. */
export function flow(cy, { width, height }) {
  const columns = levels(cy.nodes().roots().toArray(), cy, (node) => node.outgoers("node"));
  const tallest = Math.max(...columns.map((column) => column.length));
  const down = Math.max(58, Math.min(110, height / Math.max(tallest - 1, 1)));
  const room = width * Math.max(1, (down * (tallest - 1)) / height);
  const across = Math.max(190, Math.min(260 + tallest * 30, room / Math.max(columns.length - 1, 1)));
  columns.forEach((column, depth) =>
    place(column, (_, row) => ({ x: depth * across, y: (row - (column.length - 1) / 2) * down })),
  );
  // An arrow that skips a column would run through the nodes in it.
  cy.edges()
    .filter((edge) => Math.abs(edge.source().position("x") - edge.target().position("x")) > across * 1.5)
    .addClass("bowed");
}

export function force(cy, { width, height }) {
  const nodes = cy.nodes();
  // Starting from a circle, not at random, the same graph looks much the same each time.
  cy.layout({ name: "circle" }).run();
  cy.layout({
    name: "cose",
    animate: false,
    idealEdgeLength: 70,
    nodeRepulsion: 40_000,
    numIter: nodes.length > 150 ? 200 : 800,
  }).run();

  // The result is round, and a page is wide.
  const { w, h } = nodes.boundingBox({ includeLabels: false });
  if (nodes.length < 5 || !w || !h) return;
  const down = Math.max(0.8, height / h);
  const across = (down * h * Math.min(width / height, 2.4)) / w;
  place(nodes.toArray(), (node) => ({ x: node.position("x") * across, y: node.position("y") * down }));
}

export function preset() {}

/** Nodes grouped by their steps from `starts`. Whatever is not reached starts a walk of its own. */
function levels(starts, cy, onward) {
  const depths = new Map();
  for (const some of [starts, ...cy.nodes().map((node) => [node])]) {
    const waiting = some.filter((node) => !depths.has(node));
    for (const node of waiting) depths.set(node, 0);
    for (const node of waiting) {
      for (const next of onward(node).toArray()) {
        if (depths.has(next)) continue;
        depths.set(next, depths.get(node) + 1);
        waiting.push(next);
      }
    }
  }
  const groups = Map.groupBy(depths.keys(), (node) => depths.get(node));
  return Array.from({ length: groups.size }, (_, depth) => groups.get(depth));
}
