// The page's data. All figures are worked out in Python; _packing.py describes the encoding.

const report = JSON.parse(document.getElementById("report-data").textContent);

/** Tables by name, each with one plan a row. The last row is the baseline. */
const tables = {};
const planCount = report.origins.length;
const BASELINE = planCount;

async function inflate(text) {
  const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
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

async function unpackTables() {
  report.texts = JSON.parse(new TextDecoder().decode(await inflate(report.texts)));
  const rows = planCount + 1;
  for (const [name, { kind, columns, data }] of Object.entries(report.tables)) {
    const bytes = await inflate(data);
    const values =
      kind === "whole"
        ? wholeNumbers(bytes, rows * columns, rows)
        : new (kind === "exact" ? Float64Array : Float32Array)(bytes.buffer);
    tables[name] = {
      at: (plan, column) => values[column * rows + plan],
      row: (plan) => Array.from({ length: columns }, (_, column) => values[column * rows + plan]),
    };
  }
}

const headlineColumns = new Map(report.headline.map(({ key }, column) => [key, column]));
const headline = (plan, key) => tables.headline.at(plan, headlineColumns.get(key));
const profitOf = (plan) => headline(plan, "profit");
const savingOf = (plan) => headline(plan, "saving");

/** From a table that holds the same names once for each period: one name's values over the periods. */
function overPeriods(table, plan, name) {
  const names = report.tables[table].columns / report.periods.length;
  return report.periods.map((_, period) => tables[table].at(plan, period * names + name));
}

const sum = (values) => values.reduce((total, value) => total + value, 0);
