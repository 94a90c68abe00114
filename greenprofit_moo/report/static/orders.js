// Work orders, the purchase list and shared resources.

const LISTS = {
  "work-orders": { table: "run", header: ["Operation", "Runs"], empty: "No operation runs." },
  "purchase-list": { table: "buy", header: ["Item", "Units"], empty: "Nothing is bought." },
};

const SHORT_LIST = 10;

/** Name, count and cost of each entry that the plan uses. */
function entriesOf(list, plan) {
  const counts = tables[list.table].row(plan);
  return report.lists[list.table].flatMap(([name, cost, fixedCost], index) =>
    counts[index] ? [[name, counts[index], cost * counts[index] + fixedCost]] : [],
  );
}

const listHeader = (list) => [...list.header, `Cost (${report.money.unit})`];

function showOrders(plan) {
  for (const [id, list] of Object.entries(LISTS)) {
    const entries = entriesOf(list, plan);
    const rows = entries.map(([name, count, cost]) => rowOf(name, numberCell(count, whole), numberCell(cost, money)));
    for (const row of rows.slice(SHORT_LIST)) row.className = "more";
    const total = rowOf(`Total of ${whole(entries.length)}`, element("td"), numberCell(sum(entries.map(([, , cost]) => cost)), money));
    const content = [headerOf(...listHeader(list)), element("tbody", {}, ...rows), element("tfoot", {}, total)];
    byId(id).replaceChildren(...(entries.length ? content : [element("tbody", {}, rowOf(list.empty))]));
    byId(`${id}-all`).hidden = entries.length <= SHORT_LIST;
    byId(`${id}-all`).textContent = byId(id).classList.contains("short") ? `Show all ${whole(entries.length)}` : "Show fewer";
    byId(`${id}-all`).onclick = () => {
      byId(id).classList.toggle("short");
      showOrders(plan);
    };
    byId(`${id}-download`).hidden = !entries.length;
    byId(`${id}-download`).onclick = () => download(`${id}.csv`, [listHeader(list), ...entries]);
  }
  const resources = report.resources.map(([name, capacity], column) => {
    const used = tables.resources.at(plan, column);
    const share = capacity ? used / capacity : 0;
    return rowOf(name, numberCell(used, number), numberCell(capacity, number), numberCell(share, percent));
  });
  byId("resources")?.replaceChildren(headerOf("Resource", "Used", "Capacity", "Share used"), element("tbody", {}, ...resources));
}

function csvCell(value) {
  if (typeof value === "number") return String(Number(value.toPrecision(15)));
  // As in our other CSV files, an apostrophe keeps a spreadsheet from running a name as a formula.
  const text = /^'*[=+\-@\t\r]/.test(value) ? `'${value}` : value;
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function download(name, rows) {
  // Without the byte-order mark, Excel garbles accents.
  const text = `\ufeff${rows.map((row) => row.map(csvCell).join(",")).join("\r\n")}\r\n`;
  const link = element("a", { download: name, href: URL.createObjectURL(new Blob([text], { type: "text/csv" })) });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}
