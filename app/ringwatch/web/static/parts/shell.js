// The frame round every page. Each module in pages/ answers for the addresses under its own name.

import found from "../found.js";
import { h, icon, mount } from "../lib/dom.js";
import { href, refresh, startRouter } from "../lib/router.js";
import { caller, can, signOut } from "../lib/session.js";
import { shortcuts, showShortcuts } from "../lib/shortcuts.js";
import { switchTheme } from "../lib/theme.js";
import { button, empty, failure, page, spinner } from "../lib/ui.js";
import { brand } from "./sign-in.js";

const GROUPS = ["Investigate", "Explore", "Operate"];

export async function startShell(app) {
  const pages = new Map(await Promise.all(found.pages.map(async (name) => [name, await load(name)])));
  const entries = [...pages]
    .filter(([, { nav }]) => nav && can(nav.needs ?? "view"))
    .map(([name, { nav }]) => ({ name, group: "Explore", order: 50, ...nav }))
    .sort((one, other) => GROUPS.indexOf(one.group) - GROUPS.indexOf(other.group) || one.order - other.order);
  const main = h("main", { tabindex: -1 });
  const side = sidebar(entries);
  mount(
    app,
    h(
      "div.shell",
      button("Skip to the page", () => main.focus(), { kind: "skip" }),
      side,
      main,
    ),
  );
  shortcuts({ "?": ["Show these shortcuts", showShortcuts] });

  let address = null;
  await startRouter(async (visit) => {
    const name = visit.page || entries[0]?.name;
    const moved = address !== (address = `${name}/${visit.id}`);
    for (const link of side.querySelectorAll("nav a")) link.ariaCurrent = link.hash === href(name) ? "page" : null;
    if (moved) mount(main, spinner());
    const content = await draw(pages.get(name), visit);
    if (visit.signal.aborted) return;
    mount(main, content);
    document.title = `${main.querySelector("h1")?.textContent} · ringwatch`;
    if (moved) scrollTo(0, 0);
    if (moved) main.focus({ preventScroll: true });
  });
}

/** A page that cannot be loaded says so when it is opened, and leaves the others working. */
const load = (name) => import(`../pages/${name}.js`).catch((error) => ({ default: () => Promise.reject(error) }));

async function draw(module, visit) {
  const lost = (advice) =>
    page(
      { title: "Not found" },
      empty("There is nothing at this address", advice, h("a.button", { href: "#/" }, "Go to the start")),
    );
  try {
    return module ? await module.default(visit) : lost();
  } catch (error) {
    return error.status === 404
      ? lost(error.message)
      : page({ title: "This page cannot be shown" }, failure(error, refresh));
  }
}

const sidebar = (entries) =>
  h(
    "header.sidebar",
    brand(),
    h(
      "nav",
      { "aria-label": "Main" },
      [...Map.groupBy(entries, (entry) => entry.group)].map(([group, members]) => [
        h("p.nav-group", group),
        members.map((entry) => h("a", { href: href(entry.name) }, icon(entry.icon), entry.title)),
      ]),
    ),
    h(
      "div.account",
      h("div.who", h("strong", { title: caller.name }, caller.name), h("small.muted", caller.role)),
      button("Keyboard shortcuts", showShortcuts, { symbol: "keyboard", quiet: true, kind: "bare" }),
      button("Switch between light and dark", switchTheme, { symbol: "moon", quiet: true, kind: "bare" }),
      button("Sign out", signOut, { symbol: "log-out", quiet: true, kind: "bare" }),
    ),
  );
