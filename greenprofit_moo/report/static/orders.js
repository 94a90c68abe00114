// Work orders, the purchase list, spare parts and shared resources.

const [SHORT_LIST, LONG_LIST, MOST_PRINTED_PERIODS] = [10, 500, 24];
const expandedLists = new Set();

/** Each entry that the plan uses, with its count in all and in each named period. */
function entriesOf(list, choice) {
  const [{ plan }, { names, part_numbers: numbers }] = [choice, report.groups[list.group]];
  return usedIn(list.group, plan, shownIn(list.group, choice)).map((index) => {
    const counts = overPeriods(list.group, plan, index);
    const amounts = counts.map((count, period) => (count ? list.each[index][period] * count + list.fixed[index][period] : 0));
    return { name: names[index], partNumber: numbers[index] ?? "", count: sum(counts), amount: sum(amounts), periods: namedPeriods.length ? counts : [] };
  });
}

function showList(list, choice) {
  const [entries, header] = [entriesOf(list, choice), [...list.header, ...namedPeriods]];
  const shownPeriods = printing && namedPeriods.length > MOST_PRINTED_PERIODS ? [] : namedPeriods;
  const expanded = expandedLists.has(list.id);
  const isWhole = entries.length <= LONG_LIST;
  const rows = entries.slice(0, expanded || (printing && isWhole && !isOverview(choice)) ? LONG_LIST : SHORT_LIST).map(({ name, partNumber, count, amount, periods }) => {
    const byPeriod = shownPeriods.map((_, period) => numberCell(periods[period] || NaN, whole, "period"));
    const row = rowOf(name, numberCell(count, whole), numberCell(amount, money), ...byPeriod);
    if (partNumber) row.firstChild.append(" ", element("small", {}, partNumber));
    return row;
  });
  const blanks = shownPeriods.map(() => element("td"));
  const total = rowOf(`Total of ${whole(entries.length)}${rows.length < entries.length ? `; ${rows.length} are shown` : ""}`, element("td"), numberCell(sum(entries.map(({ amount }) => amount)), money), ...blanks);
  const content = [headerOf(...list.header, ...shownPeriods), element("tbody", {}, ...rows), element("tfoot", {}, total)];
  byId(list.id).replaceChildren(...(entries.length ? content : [element("tbody", {}, rowOf(list.empty))]));
  const [all, save] = [byId(`${list.id}-all`), byId(`${list.id}-download`)];
  all.hidden = entries.length <= SHORT_LIST;
  all.textContent = expanded ? "Show fewer" : `Show ${isWhole ? "all" : "the first"} ${whole(Math.min(entries.length, LONG_LIST))}`;
  all.onclick = () => {
    expandedLists[expanded ? "delete" : "add"](list.id);
    showList(list, choice);
  };
  save.hidden = !entries.length;
  const isNumbered = entries.some(({ partNumber }) => partNumber);
  const numbered = (cells, last) => (isNumbered ? [...cells, last] : cells);
  const cellsOf = ({ name, partNumber, count, amount, periods }) => numbered([name, count, amount, ...periods], partNumber);
  save.onclick = () => download(choice.plan, `${report.products[choice.product]?.slice(0, 60) ?? ""} ${list.id}`, [numbered(header, "Part number"), ...entries.map(cellsOf)]);
}

function showOrders(choice) {
  for (const list of report.lists) showList(list, choice);
  if (!byId("resources")) return;
  const resources = report.groups.use.names.map((name, index) => {
    const [used, load] = ["use", "load"].map((group) => totalOf(group, choice.plan, index));
    return rowOf(name, numberCell(used, number), numberCell(report.capacities[index], number), numberCell(load / 100, percent));
  });
  byId("resources").replaceChildren(headerOf("Resource", "Used", "Capacity", "Share used"), element("tbody", {}, ...resources));
}
