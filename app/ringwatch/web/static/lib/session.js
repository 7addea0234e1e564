// Who is signed in. The key lasts as long as the tab; a new tab asks the open ones for it.

import { api, Refusal, useKey } from "./api.js";

const STORED = "ringwatch.key";
const ANSWER_MS = 250;
const ROLES = {
  view: ["viewer", "investigator", "admin"],
  investigate: ["investigator", "admin"],
  ingest: ["ingest", "admin"],
  administer: ["admin"],
};

/** `{name, role}`, once signed in. */
export let caller = null;

/** `can("investigate")`. It only hides what the service would refuse anyway. */
export const can = (action) => ROLES[action].includes(caller?.role);

const tabs = new BroadcastChannel("ringwatch.session");
tabs.addEventListener("message", ({ data }) => {
  if (data.asks && caller) tabs.postMessage({ key: sessionStorage.getItem(STORED) });
  if (data.signedOut && caller) forget();
});
addEventListener("keyrefused", () => caller && location.reload());

export async function signIn(key) {
  if (!/^[ -~]+$/.test(key)) throw new Refusal("That is not a key: it is empty, or holds characters that no key has.");
  useKey(key);
  caller = await api.get("/v1/me");
  sessionStorage.setItem(STORED, key);
}

export function signOut() {
  tabs.postMessage({ signedOut: true });
  forget();
}

/** Signs in by a one-time link or a key already given. `refusal` says why that failed. */
export async function resume() {
  const token = location.hash.match(/^#link=(.*)/)?.[1];
  let refusal = null;
  if (token !== undefined) history.replaceState(null, "", location.pathname);
  try {
    const linked = token && (await api.post("/console/sign-in", { token }).catch((error) => void (refusal = error)));
    const key = linked?.key ?? sessionStorage.getItem(STORED) ?? (await keyOfAnotherTab());
    if (key) await signIn(key);
  } catch (error) {
    if (error.status === 401) sessionStorage.removeItem(STORED);
    refusal = error;
  }
  return { caller, refusal };
}

function forget() {
  sessionStorage.clear();
  location.reload();
}

const keyOfAnotherTab = () =>
  new Promise((resolve) => {
    tabs.addEventListener("message", ({ data }) => data.key && resolve(data.key));
    tabs.postMessage({ asks: true });
    setTimeout(resolve, ANSWER_MS);
  });
