// Numbers and names as text. Names only ever enter the page as text nodes, or escaped for Plotly.

const byId = (id) => document.getElementById(id);

function element(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

/** An element with nothing to say takes no room. */
function say(node, text) {
  node.textContent = text;
  node.hidden = !text;
}

/** Plotly reads some HTML in its labels. */
const literal = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

/** The same rule as decimals_for in Python. */
function decimalsFor(value) {
  const size = Math.abs(value);
  return size >= 10000 || size === 0 ? 0 : Math.max(2, 3 - Math.floor(Math.log10(size)));
}

const formats = [];
function number(value, decimals = decimalsFor(value)) {
  if (Number.isNaN(value)) return "–";
  const digits = Math.min(decimals, 20);
  formats[digits] ??= new Intl.NumberFormat("en-US", { minimumFractionDigits: digits, maximumFractionDigits: digits });
  const text = formats[digits].format(Math.abs(value));
  return value < 0 && /[1-9]/.test(text) ? `−${text}` : text;
}

const whole = (value) => number(value, 0);
const money = (value) => number(value, report.money.decimals);
const impact = (value) => number(value, report.impact.decimals);
const price = (value) => number(value, report.price.decimals);
const percent = (share, decimals = 1) => `${number(100 * share, decimals)}%`;
const signed = (format) => (value) => (value > 0 && /[1-9]/.test(format(value)) ? "+" : "") + format(value);
const FORMATS = { money, impact, whole, price, number };

/** A table cell that shows a rounded number and carries the exact one. */
function numberCell(value, format, kind = "") {
  return element("td", { class: `number ${kind}` }, element("data", { value: Number.isNaN(value) ? "" : value }, format(value)));
}

/** A bar that covers a part of its cell; `from` and `width` are shares of the cell. */
function barCell(from, width, colour) {
  const style = `margin-left:${100 * from}%;width:${100 * width}%;background:var(--${colour})`;
  return element("td", { class: "track" }, element("span", { style }));
}

const rowOf = (label, ...cells) => element("tr", {}, element("th", { scope: "row" }, label), ...cells);

function headerOf(first, ...others) {
  const cells = others.map((name) => element("th", { scope: "col", class: "number" }, name));
  return element("thead", {}, element("tr", {}, element("th", { scope: "col" }, first), ...cells));
}
