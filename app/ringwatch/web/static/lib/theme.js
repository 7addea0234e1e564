// Light or dark: the system's choice, until the user makes one.

const STORED = "ringwatch.theme";
const systemIsDark = matchMedia("(prefers-color-scheme: dark)");

export function applyTheme() {
  document.documentElement.dataset.theme = localStorage.getItem(STORED) ?? (systemIsDark.matches ? "dark" : "light");
  dispatchEvent(new Event("themechange"));
}

export function switchTheme() {
  localStorage.setItem(STORED, document.documentElement.dataset.theme === "dark" ? "light" : "dark");
  applyTheme();
}

/** The present value of a token in styles/tokens.css, for a canvas: `colour("accent")`. */
export const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

/** The token for the nth group of a chart. */
export const series = (index) => `series-${(index % 8) + 1}`;

systemIsDark.addEventListener("change", applyTheme);
