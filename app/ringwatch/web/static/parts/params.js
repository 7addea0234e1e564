// Controls for detectors' parameters. The service reads each value from its text, and names what is wrong with it.

import { api, path, Refusal } from "../lib/api.js";
import { h, mount } from "../lib/dom.js";
import { field, input, select } from "../lib/forms.js";

const text = (value) => String(value ?? "none");

export const savedSets = async (detector) => (await api.get(path`/v1/detectors/${detector.name}/parameter-sets`)).items;

export const defaults = (detector) =>
  Object.fromEntries(Object.entries(detector.params).map(([name, param]) => [name, param.default]));

/** The values that are not those of `base`. */
export const differing = (values, base) =>
  Object.fromEntries(Object.entries(values).filter(([name, value]) => text(value) !== text(base[name])));

/** A saved set to start from, and each parameter. `read()` gives the set, all values, and those that differ from it. */
export function tuning(detector, sets, chosen = "", given = {}) {
  const names = new Set([...sets.flatMap(({ name, version }) => [name, `${name}@${version}`]), chosen].filter(Boolean));
  const start = select(null, [["", "The defaults"], ...names], chosen, { onchange: () => fill({}) });
  const base = () => ({
    ...defaults(detector),
    ...sets.find(({ name, version }) => [name, `${name}@${version}`].includes(start.value))?.params,
  });
  const fields = h("div.fields");
  let controls;

  function fill(changed) {
    const values = { ...base(), ...changed };
    controls = Object.entries(detector.params).map(([name, param]) => [name, control(param, text(values[name]))]);
    mount(
      fields,
      controls.map(([name, each]) => field(name, each, detector.params[name].description)),
    );
  }

  fill(given);
  return Object.assign(h("div.stack", names.size > 0 && h("div.fields", field("Start from", start)), fields), {
    read() {
      const values = Object.fromEntries(controls.map(([name, { value }]) => [name, value]));
      return { set: start.value || null, values, params: differing(values, base()) };
    },
  });
}

function control(param, value) {
  const choices = param.type === "boolean" ? ["true", "false"] : param.choices;
  return choices.length ? select(null, param.optional ? [...choices, "none"] : choices, value) : input(null, { value });
}

/** A choice of detectors, each with its parameters. `read()` gives it as a sweep or a schedule takes it. */
export async function selection(detectors, given = { detectors: [], params: {}, parameter_sets: {} }) {
  const sets = await Promise.all(detectors.map(savedSets));
  const rows = detectors.map((detector, index) => {
    // A schedule may be pinned to `name@version`, and editing it keeps the pin.
    const pinned = given.detectors.find((name) => name.split("@")[0] === detector.name);
    const box = h("input", {
      type: "checkbox",
      checked: Boolean(pinned) || !given.detectors.length,
      onchange: () => (all.checked = everyOne()),
    });
    const fields = tuning(detector, sets[index], given.parameter_sets[detector.name], given.params[detector.name]);
    return { ...detector, asked: pinned ?? detector.name, box, fields };
  });
  const everyOne = () => rows.every(({ box }) => box.checked);
  const all = h("input", {
    type: "checkbox",
    checked: everyOne(),
    onchange: () => rows.forEach(({ box }) => (box.checked = all.checked)),
  });
  const element = h(
    "fieldset.detector-choice",
    h("legend", h("label.check", all, "All detectors")),
    rows.map(({ title, box, fields }) =>
      h(
        "div",
        h("label.check", box, title),
        h("details", h("summary", { "aria-label": `Parameters of ${title}` }, "Parameters"), fields),
      ),
    ),
  );
  element.read = () => {
    const chosen = rows
      .filter(({ box }) => box.checked)
      .map((row) => ({ ...row.fields.read(), name: row.name, asked: row.asked }));
    if (!chosen.length) throw new Refusal("Choose at least one detector.");
    return {
      // No names means all, and so takes in detectors that are added later.
      detectors:
        everyOne() && chosen.every(({ name, asked }) => name === asked) ? [] : chosen.map(({ asked }) => asked),
      params: Object.fromEntries(
        chosen.filter(({ params }) => Object.keys(params).length).map(({ name, params }) => [name, params]),
      ),
      parameter_sets: Object.fromEntries(chosen.filter(({ set }) => set).map(({ name, set }) => [name, set])),
    };
  };
  return element;
}

export const inBrief = (values) =>
  Object.entries(values)
    .map(([name, value]) => `${name} = ${text(value)}`)
    .join(", ") || "The defaults";
