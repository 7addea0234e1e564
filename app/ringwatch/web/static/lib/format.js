// Values as people read them. Times are in UTC, as in summaries and exports.

const UNITS = [
  ["day", 86400],
  ["hour", 3600],
  ["minute", 60],
  ["second", 1],
];

export const number = (value) =>
  value.toLocaleString("en", Math.abs(value) < 1 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 2 });

export const percent = (fraction) => fraction.toLocaleString("en", { style: "percent", maximumFractionDigits: 1 });

export const count = (many, noun, plural = `${noun}s`) => `${number(many)} ${many === 1 ? noun : plural}`;

/** Groups the digits of a decimal string. It never passes through a float, so every digit stays. */
export function money(amount, currency) {
  const [whole, fraction] = String(amount).split(".");
  return [whole.replace(/\B(?=(\d{3})+$)/g, ","), fraction && `.${fraction}`, currency && ` ${currency}`]
    .filter(Boolean)
    .join("");
}

/** One exact sum per currency, of things with `amount` and `currency`. */
export const total = (payments) =>
  [...Map.groupBy(payments, (payment) => payment.currency)]
    .map(([currency, some]) => money(sum(some.map((payment) => payment.amount)), currency))
    .join(" + ");

function sum(amounts) {
  const parts = amounts.map((amount) => String(amount).split("."));
  const places = Math.max(...parts.map(([, fraction = ""]) => fraction.length));
  const units = parts.reduce((so, [whole, fraction = ""]) => so + BigInt(whole + fraction.padEnd(places, "0")), 0n);
  const digits = String(units).padStart(places + 1, "0");
  return places ? `${digits.slice(0, -places)}.${digits.slice(-places)}` : digits;
}

export const secondsBetween = (earlier, later) => (Date.parse(later) - Date.parse(earlier)) / 1000;

export const when = (iso) => iso.slice(0, 16).replace("T", " ");

export function duration(seconds) {
  const [unit, size] = UNITS.find(([, size]) => seconds >= size * (size > 1 ? 2 : 1)) ?? UNITS.at(-1);
  return count(seconds < 10 ? Math.round(seconds * 100) / 100 : Math.round(seconds / size), unit);
}

/** `refund_cycle` reads "Refund cycle". For our own names, never for a user's text. */
export const words = (name) => name.replaceAll("_", " ").replace(/^./, (first) => first.toUpperCase());

/** A capital for a message that starts with a word, and none where it starts with a file's or a parameter's name. */
export const sentence = (text) => text.replace(/^[a-z](?=[a-z]*( |$))/, (first) => first.toUpperCase());

/** Keeps both ends, since long ids often differ only in one of them. */
export function shorten(text, most = 22) {
  const letters = [...text];
  return letters.length <= most ? text : `${letters.slice(0, most - 7).join("")}…${letters.slice(-6).join("")}`;
}
