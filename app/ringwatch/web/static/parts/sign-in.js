import { h, mount } from "../lib/dom.js";
import { sentence } from "../lib/format.js";
import { field, form, input } from "../lib/forms.js";
import { signIn } from "../lib/session.js";
import { notice } from "../lib/ui.js";

export const brand = () => h("div.brand", h("img", { src: "console/static/logo.svg", alt: "" }), "ringwatch");

export function signInForm(refusal, done) {
  const earlier = h("div.form-problem", refusal && notice("warn", sentence(refusal.message)));
  async function submit({ key }) {
    mount(earlier);
    await signIn(key.trim());
    await done();
  }
  return h(
    "main.sign-in",
    brand(),
    h("h1", "Sign in"),
    earlier,
    form(
      { label: "Sign in", submit },
      field(
        "API key",
        input("key", { type: "password", required: true, autofocus: true, autocomplete: "current-password" }),
        "An admin can make you one. The first is RINGWATCH_ADMIN_KEY, or was shown when the service first started.",
      ),
    ),
  );
}
