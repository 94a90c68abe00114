// The chosen plan as CSV.

function csvCell(value) {
  if (typeof value === "number") return Number.isNaN(value) ? "" : String(Number(value.toPrecision(15)));
  // As in our other CSV files, an apostrophe keeps a spreadsheet from running a name as a formula.
  const text = /^'*[=+\-@\t\r]/.test(value) ? `'${value}` : value;
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** The file is named after the scenario and the plan, so that two plans' files are not mixed up. */
function download(plan, part, rows) {
  const words = `${report.name.slice(0, 60)} plan ${report.origins[plan]} ${part}`.match(/[\p{L}\p{M}\p{N}]+/gu);
  // Without the byte-order mark, Excel garbles accents.
  const text = `\ufeff${rows.map((row) => row.map(csvCell).join(",")).join("\r\n")}\r\n`;
  const link = element("a", { download: `${words.join("-")}.csv`, href: URL.createObjectURL(new Blob([text], { type: "text/csv" })) });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

/** Every decision, with a column for each period. The warnings travel with the plan. */
function downloadPlan(plan) {
  const row = (what, of, { partNumber = "", unit = "", total = NaN, periods = [] } = {}) =>
    [what, of, partNumber, unit, total, ...namedPeriods.map((_, period) => periods[period] ?? NaN)];
  const notes = [...report.notices, ...["unfinished", "warning", "remarks"].map((name) => report.texts[name][plan])];
  const totals = [["profit", "Profit", report.money.unit], ["saving", "Saving", report.impact.unit]];
  const decisions = Object.entries(report.groups).flatMap(([group, { title, unit, names, part_numbers: numbers }]) =>
    usedIn(group, plan).map((index) =>
      row(title, names[index], { partNumber: numbers[index], unit, total: totalOf(group, plan, index), periods: overPeriods(group, plan, index) }),
    ),
  );
  download(plan, "", [
    ["What", "Of", "Part number", "Unit", namedPeriods.length ? "All periods" : "Amount", ...namedPeriods],
    row("Plan", `${report.name}, ${report.origins[plan]}`),
    ...notes.filter(Boolean).map((note) => row("Note", note)),
    ...totals.map(([key, title, unit]) => row(title, "", { unit, total: figureOf(plan, key) })),
    ...totals.flatMap(([key, title, unit]) =>
      report.products.map((name, product) => row(`${title} of`, name, { unit, total: productFigure(key, plan, product) })),
    ),
    ...decisions,
    ...totals.flatMap(([key, title, unit]) =>
      report.terms[key].map((label, term) => row(`${title} from`, label, { unit, total: tables[`${key}_terms`].at(plan, term) })),
    ),
  ]);
}
