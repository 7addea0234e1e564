import { mount } from "./lib/dom.js";
import { resume } from "./lib/session.js";
import { applyTheme } from "./lib/theme.js";
import { startShell } from "./parts/shell.js";
import { signInForm } from "./parts/sign-in.js";

const app = document.getElementById("app");

applyTheme();
// Pasting a link into an open console changes only the fragment, which loads nothing by itself.
addEventListener("hashchange", () => location.hash.startsWith("#link=") && location.reload());
const { caller, refusal } = await resume();
if (caller) await startShell(app);
else
  mount(
    app,
    signInForm(refusal, () => startShell(app)),
  );
