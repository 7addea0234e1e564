// The form for a file's mapping. An empty control leaves that choice to detection.

import { Refusal } from "../lib/api.js";
import { h, mount } from "../lib/dom.js";
import { words } from "../lib/format.js";
import { field, input, select } from "../lib/forms.js";

const USUAL = ["time", "sender", "receiver", "amount", "currency", "type", "product", "id"];
const RARE = ["status", "channel", "acquirer", "country", "owner", "counterparty", "debit", "credit", "direction"];
const CHOICES = {
  date_order: [
    ["dmy", "Day first"],
    ["mdy", "Month first"],
    ["ymd", "Year first"],
  ],
  decimal: [
    ["point", "Point: 1,234.50"],
    ["comma", "Comma: 1.234,50"],
  ],
  negative: [
    ["reject", "Reject the row"],
    ["refund", "A refund"],
    ["reverse", "Swap sender and receiver"],
    ["absolute", "Drop the sign"],
  ],
};
const LABELS = {
  date_order: "Order of dates",
  decimal: "Decimal mark",
  negative: "Negative amounts",
  timezone: "Time zone",
};

/** Has `read()`, `write(mapping)`, and `suggest(columns, detectedMapping)`. */
export function mappingFields() {
  const columns = h("datalist", { id: "columns" });
  const sources = Object.fromEntries([...USUAL, ...RARE].map((name) => [name, input(null, { list: "columns" })]));
  const options = {
    timezone: input(null, { placeholder: "UTC" }),
    ...Object.fromEntries(
      Object.entries(CHOICES).map(([name, choices]) => [name, select(null, [["", "Automatic"], ...choices])]),
    ),
  };
  const rest = h("textarea", {
    rows: 2,
    spellcheck: "false",
    placeholder: '{"set": {"currency": "EUR"}, "type": {"SALE": "purchase"}}',
  });
  const grid = (names) =>
    h(
      "div.fields",
      names.map((name) => field(words(name), sources[name])),
    );
  const element = h(
    "div.stack",
    grid(USUAL),
    h(
      "details",
      h("summary", "More fields, statements and formats"),
      h(
        "div.stack",
        grid(RARE),
        h(
          "div.fields",
          Object.entries(options).map(([name, control]) => field(LABELS[name], control)),
        ),
        field(
          "Further options, as JSON",
          rest,
          "Constants, the file's words for types, and anything else that a mapping can hold.",
        ),
      ),
    ),
    columns,
  );
  const filled = (controls) =>
    Object.fromEntries(
      Object.entries(controls)
        .map(([name, { value }]) => [name, value])
        .filter(([, value]) => value),
    );

  return Object.assign(element, {
    read() {
      const more = parsed(rest.value);
      return { ...more, ...filled(options), map: { ...more.map, ...filled(sources) } };
    },
    write({ map = {}, ...others }) {
      for (const [name, control] of Object.entries(sources)) control.value = map[name] ?? "";
      for (const [name, control] of Object.entries(options)) control.value = others[name] ?? "";
      // An empty column means "read none", which an empty control cannot say.
      const unread = Object.entries(map).filter(([, column]) => !column);
      const more = Object.entries(others).filter(([name]) => !(name in options));
      if (unread.length) more.push(["map", Object.fromEntries(unread)]);
      rest.value = more.length ? JSON.stringify(Object.fromEntries(more)) : "";
    },
    suggest(names, detected = {}) {
      mount(
        columns,
        names.map((value) => h("option", { value })),
      );
      for (const [name, control] of Object.entries(sources))
        control.placeholder = detected.map?.[name] ? `${detected.map[name]} (detected)` : "";
    },
  });
}

function parsed(text) {
  try {
    const value = JSON.parse(text.trim() || "{}");
    if (value?.constructor === Object) return value;
  } catch (error) {
    throw new Refusal(`The further options are not JSON: ${error.message}`);
  }
  throw new Refusal("The further options must be a JSON object.");
}
