// The page's data. All figures are worked out in Python; _packing.py describes the encoding.

const report = JSON.parse(document.getElementById("report-data").textContent);

/** Tables by name, each with one plan a row. The last row is the new-only baseline. */
const tables = {};
const planCount = report.origins.length;
const BASELINE = planCount;
const [PROFIT, SAVING, PRICE_NEW, PRICE_REMAN, UNITS_NEW, UNITS_REMAN] = [0, 1, 2, 3, 4, 5];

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

const headline = (plan, column) => tables.headline.at(plan, column);
const sum = (values) => values.reduce((total, value) => total + value, 0);
