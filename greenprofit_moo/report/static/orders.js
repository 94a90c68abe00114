// Work orders, the purchase list, spare parts and shared resources.

const [SHORT_LIST, MOST_PRINTED_PERIODS] = [10, 12];
const expandedLists = new Set();
const namedPeriods = report.periods.filter((name) => name !== null);

/** Each entry that the plan uses, with its count in all and in each named period. */
function entriesOf(list, plan) {
  return list.names.flatMap((name, index) => {
    const counts = overPeriods(list.table, plan, index);
    const amounts = counts.map((count, period) => (count ? list.each[period][index] * count + list.fixed[period][index] : 0));
    return sum(counts) ? [{ name, partNumber: list.part_numbers[index], count: sum(counts), amount: sum(amounts), periods: namedPeriods.length ? counts : [] }] : [];
  });
}

function showList(list, plan) {
  const [entries, header] = [entriesOf(list, plan), [...list.header, ...namedPeriods]];
  const shownPeriods = printing && namedPeriods.length > MOST_PRINTED_PERIODS ? [] : namedPeriods;
  const expanded = expandedLists.has(list.id);
  const rows = (expanded || printing ? entries : entries.slice(0, SHORT_LIST)).map(({ name, partNumber, count, amount, periods }) => {
    const byPeriod = shownPeriods.map((_, period) => numberCell(periods[period] || NaN, whole, "period"));
    const row = rowOf(name, numberCell(count, whole), numberCell(amount, money), ...byPeriod);
    if (partNumber) row.firstChild.append(" ", element("small", {}, partNumber));
    return row;
  });
  const blanks = shownPeriods.map(() => element("td"));
  const total = rowOf(`Total of ${whole(entries.length)}`, element("td"), numberCell(sum(entries.map(({ amount }) => amount)), money), ...blanks);
  const content = [headerOf(...list.header, ...shownPeriods), element("tbody", {}, ...rows), element("tfoot", {}, total)];
  byId(list.id).replaceChildren(...(entries.length ? content : [element("tbody", {}, rowOf(list.empty))]));
  const [all, save] = [byId(`${list.id}-all`), byId(`${list.id}-download`)];
  all.hidden = entries.length <= SHORT_LIST;
  all.textContent = expanded ? "Show fewer" : `Show all ${whole(entries.length)}`;
  all.onclick = () => {
    expandedLists[expanded ? "delete" : "add"](list.id);
    showList(list, plan);
  };
  save.hidden = !entries.length;
  const numbered = (cells, last) => (list.part_numbers.some(Boolean) ? [...cells, last] : cells);
  const cellsOf = ({ name, partNumber, count, amount, periods }) => numbered([name, count, amount, ...periods], partNumber);
  save.onclick = () => download(`${list.id}.csv`, [numbered(header, "Part number"), ...entries.map(cellsOf)]);
}

function showOrders(plan) {
  for (const list of report.lists) showList(list, plan);
  const resources = report.resources.map(({ name, capacity }, column) => {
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
