// The page's data. Figures are worked out in Python, and only summed here; _packing.py describes the encoding.

const report = JSON.parse(document.getElementById("report-data").textContent);

/** Tables by name, each with one plan a row. After the plans come the baseline and, if it is known, today. */
const tables = {};
const planCount = report.origins.length;
const [BEST, BASELINE, TODAY] = [report.efficient[0], planCount, report.has_today ? planCount + 1 : null];

async function inflate(text) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = letters.charCodeAt(at);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

function wholeNumbers(bytes, count, rows) {
  const values = new Float64Array(count);
  for (let cell = 0; cell < count; cell++) {
    let folded = 0;
    for (let at = bytes.length - count + cell; at >= 0; at -= count) folded = folded * 256 + bytes[at];
    const step = folded % 2 ? -(folded + 1) / 2 : folded / 2;
    values[cell] = step + (cell % rows ? values[cell - 1] : 0);
  }
  return values;
}

async function unpack() {
  Object.assign(report, JSON.parse(new TextDecoder().decode(await inflate(report.bulk))));
  const rows = (TODAY ?? BASELINE) + 1;
  for (const [name, { kind, columns, scale, data }] of Object.entries(report.tables)) {
    const bytes = await inflate(data);
    const decoded = () => (kind === "whole" ? wholeNumbers(bytes, rows * columns, rows) : new (kind === "exact" ? Float64Array : Float32Array)(bytes.buffer));
    // Decoded on first use, as some of a catalogue's largest tables serve only its download.
    let values;
    const at = (plan, column) => (values ??= decoded())[column * rows + plan] / scale;
    tables[name] = { at, row: (plan) => Array.from({ length: columns }, (_, column) => at(plan, column)) };
  }
}

const sum = (values) => values.reduce((total, value) => total + value, 0);
const figureOf = (plan, key) => tables.figures.at(plan, report.figures.indexOf(key));
const profitOf = (plan) => figureOf(plan, "profit");
const savingOf = (plan) => figureOf(plan, "saving");
const namedPeriods = report.periods.filter((name) => name !== null);

/** One name's values in a group, such as "run", over the periods. A price is NaN where nothing is traded. */
function overPeriods(group, plan, index) {
  const { names, traded } = report.groups[group];
  const at = (table, period) => tables[table].at(plan, period * names.length + index);
  return report.periods.map((_, period) => (traded && !at(traded, period) ? NaN : at(group, period)));
}

/** Over all periods: the sum, or a price's mean over the units. NaN for what does not add up, such as stock. */
function totalOf(group, plan, index) {
  const [{ traded, adds_up: addsUp }, values] = [report.groups[group], overPeriods(group, plan, index)];
  if (values.length === 1) return values[0];
  if (!traded) return addsUp ? sum(values) : NaN;
  const units = overPeriods(traded, plan, index);
  return sum(units.map((count, period) => (count ? count * values[period] : 0))) / sum(units);
}

/** The places of the names that the plan uses, in the order in which they are listed. */
function usedIn(group, plan, among = report.groups[group].order) {
  const counted = report.groups[group].traded ?? group;
  return among.filter((index) => overPeriods(counted, plan, index).some(Boolean));
}
