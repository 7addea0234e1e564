// The customers that an expansion reached.

import { h } from "../lib/dom.js";
import { number, shorten } from "../lib/format.js";
import { table } from "../lib/table.js";
import { customerLink } from "../lib/ui.js";

export const reachedTable = (items) =>
  h(
    "div.scrolling",
    table(
      [
        { title: "Customer", cell: (item) => customerLink(item.customer) },
        { title: "Score", numeric: true, cell: (item) => number(item.score) },
        { title: "Hops", numeric: true, cell: (item) => item.hops },
        {
          title: "Path",
          wide: true,
          cell: (item) =>
            h(
              "span.muted",
              item.path.map((id, index) => [index > 0 && " › ", h("bdi", shorten(id))]),
            ),
        },
      ],
      items,
    ),
  );
