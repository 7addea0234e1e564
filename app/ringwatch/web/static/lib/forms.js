// Forms and dialogs.

import { h, mount } from "./dom.js";
import { button, failure } from "./ui.js";

let fields = 0;

export function field(label, control, hint) {
  control.id = `field-${++fields}`;
  if (hint) control.setAttribute("aria-describedby", `${control.id}-hint`);
  return h(
    "div.field",
    h("label", { for: control.id }, label),
    control,
    hint && h("small.muted", { id: `${control.id}-hint` }, hint),
  );
}

export const input = (name, attributes) =>
  h("input", { name, autocomplete: "off", spellcheck: "false", ...attributes });

/** `options` are values or `[value, label]` pairs. */
export const select = (name, options, chosen, attributes) =>
  h(
    "select",
    { name, ...attributes },
    options.map((option) => {
      const [value, label = value] = [option].flat();
      return h("option", { value, selected: String(value) === String(chosen) }, label);
    }),
  );

export const checkbox = (label, attributes) => h("label.check", h("input", { type: "checkbox", ...attributes }), label);

/** `submit(values, element)` gets the named controls' values; what it throws is shown in the form. */
export function form({ label, submit, inline, actions }, ...controls) {
  const problem = h("div.form-problem");
  const send = h("button.button.primary", label);
  async function onsubmit(event) {
    event.preventDefault();
    if (send.ariaBusy) return;
    send.ariaBusy = "true";
    mount(problem);
    try {
      await submit(Object.fromEntries(new FormData(element)), element);
    } catch (error) {
      mount(problem, failure(error));
    }
    send.ariaBusy = null;
  }
  const element = h(
    "form",
    { class: inline ? "inline" : "stack", onsubmit },
    controls,
    h("div.row", send, actions),
    problem,
  );
  return element;
}

export function dialog(title, ...content) {
  const element = h("dialog", { "aria-label": title, onclose: () => element.remove() }, h("h2", title), content);
  document.body.append(element);
  element.showModal();
  addEventListener("hashchange", () => element.close(), { once: true });
  return element;
}

/** A form in a dialog, which closes once `submit` has succeeded. */
export function ask({ title, label, submit }, ...controls) {
  const close = () => element.close();
  const send = async (...given) => {
    await submit(...given);
    close();
  };
  const element = dialog(title, form({ label, submit: send, actions: button("Cancel", close) }, controls));
}

/** Asks before an action that cannot be undone. */
export const sure = (title, consequence, label, action) => ask({ title, label, submit: action }, h("p", consequence));
