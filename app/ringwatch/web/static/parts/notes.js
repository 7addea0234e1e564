// What a detector's manifest tells the investigator.

import { h } from "../lib/dom.js";
import { words } from "../lib/format.js";
import { list } from "../lib/ui.js";

export const notes = (detector) =>
  ["next_steps", "innocent_causes", "blind_spots"].map(
    (name, index) =>
      detector.notes[name].length > 0 &&
      h("details.notes", { open: index < 2 }, h("summary", words(name)), list(detector.notes[name])),
  );
