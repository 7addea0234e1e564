// Calls the REST API. A refusal is thrown as an ApiError that carries the problem document's words.

let key = null;

export const useKey = (given) => (key = given);

/** An error that the user can mend, as against a fault in a script. */
export class Refusal extends Error {}

export class ApiError extends Refusal {
  constructor(status, problem) {
    super(problem.detail);
    Object.assign(this, { status, problem });
  }
}

/** A template tag that encodes each value as one part of a path: path`/v1/alerts/${id}`. */
export function path(texts, ...values) {
  // A browser resolves these even when they are encoded, and would call another route.
  if (values.some((value) => value === "." || value === ".."))
    throw new Refusal("A name of dots alone cannot be used here.");
  return String.raw(texts, ...values.map(encodeURIComponent));
}

/** `?a=1&b=2`, without empty values. A list repeats its name. */
export function queryString(query = {}) {
  const pairs = Object.entries(query).flatMap(([name, value]) => [value].flat().map((each) => [name, each]));
  const text = new URLSearchParams(pairs.filter(([, value]) => value != null && value !== "")).toString();
  return text && `?${text}`;
}

/** The Response itself, for its headers or its bytes. `body` is a form or a JSON value. */
export async function request(method, route, { query, body, headers } = {}) {
  const json = body !== undefined && !(body instanceof FormData);
  // Relative, so that the console works behind a proxy that adds a prefix.
  const response = await fetch(`.${route}${queryString(query)}`, {
    method,
    cache: "no-store",
    body: json ? JSON.stringify(body) : body,
    headers: {
      ...(key && { Authorization: `Bearer ${key}` }),
      ...(json && { "Content-Type": "application/json" }),
      ...headers,
    },
  }).catch(() => {
    throw new ApiError(0, { detail: "The service does not answer. Check that it is running, then try again." });
  });
  if (response.ok) return response;
  if (response.status === 401) dispatchEvent(new Event("keyrefused"));
  const problem = await response.json().catch(() => null);
  throw new ApiError(response.status, { detail: `The service answered ${response.status}.`, ...problem });
}

async function call(method, route, options) {
  const response = await request(method, route, options);
  return response.status === 204 ? null : response.json();
}

export const api = {
  get: (route, query) => call("GET", route, { query }),
  post: (route, body, query) => call("POST", route, { body, query }),
  put: (route, body) => call("PUT", route, { body }),
  patch: (route, body, headers) => call("PATCH", route, { body, headers }),
  delete: (route, query) => call("DELETE", route, { query }),
};

/** Saves an answer as a file. A plain link cannot, as the key travels in a header. */
export async function download(route, query, name) {
  const href = URL.createObjectURL(await (await request("GET", route, { query })).blob());
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
