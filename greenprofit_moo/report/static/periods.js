// The chosen plan over time: as a table, and as charts.

const [MOST_LINES, MOST_PERIOD_LABELS, MOST_ROWS_OF_A_KIND] = [8, 6, 60];

/** A line for each name of the group that the plan uses, or in an overview for each sum. */
function linesOf(group, choice) {
  const [{ plan }, { names, traded, adds_up: addsUp }] = [choice, report.groups[group]];
  const line = (index) => ({ name: names[index], index, values: overPeriods(group, plan, index), total: totalOf(group, plan, index) });
  if (group === "load") return usedIn(group, plan).map(line);
  if (!isOverview(choice)) return usedIn(group, plan, shownIn(group, choice)).map(line);
  const summed = ({ label, color, places }) => {
    const each = places.map((index) => overPeriods(group, plan, index));
    const values = report.periods.map((_, period) => sum(each.map((one) => one[period])));
    return { name: label, color, values, total: addsUp ? sum(values) : NaN };
  };
  return traded ? [] : sumsIn(group).map(summed).filter(({ values }) => values.some(Boolean));
}

function periodRow(group, { name, values, total }, hasTotal) {
  const { format: kind, traded } = report.groups[group];
  const format = group === "load" ? whole : FORMATS[kind];
  const cells = values.map((value) => {
    const cell = numberCell(traded ? value : value || NaN, format);
    if (group === "load") cell.style.background = translucent("takeback", 0.6 * Math.min(value / 100, 1) ** 3);
    return cell;
  });
  return rowOf(name, ...cells, ...(hasTotal ? [Number.isNaN(total) ? element("td") : numberCell(total, format, "total")] : []));
}

function showPeriodTable(id, groups, choice) {
  const hasTotal = groups.some((group) => report.groups[group].adds_up);
  const wide = (tag, ...content) => element("tr", {}, element(tag, { colspan: 1 + namedPeriods.length + hasTotal, class: "wide" }, element("span", {}, ...content)));
  const parts = groups.flatMap((group) => {
    const [{ title, unit }, lines] = [report.groups[group], linesOf(group, choice)];
    const rows = lines.slice(0, MOST_ROWS_OF_A_KIND).map((line) => periodRow(group, line, hasTotal));
    if (lines.length > rows.length) rows.push(wide("td", `and ${whole(lines.length - rows.length)} more, which the plan's download holds`));
    return lines.length ? [element("tbody", { "data-group": group }, wide("th", title, " ", element("small", {}, unit)), ...rows)] : [];
  });
  byId(id).replaceChildren(headerOf("", ...namedPeriods, ...(hasTotal ? ["All"] : [])), ...(parts.length ? parts : [element("tbody", {}, wide("td", "Nothing in this plan."))]));
}

function timelineSeries(group, choice) {
  const lines = linesOf(group, choice);
  if ((report.groups[group].traded ?? group) === "units" && !isOverview(choice)) {
    return ourOffers(choice.market).flatMap(({ offer, colour: color }) => lines.filter(({ index }) => index === offer).map((line) => ({ ...line, color })));
  }
  const size = ({ values }) => sum(values.filter(Boolean));
  const largest = lines.length > MOST_LINES ? lines.toSorted((a, b) => size(b) - size(a)).slice(0, MOST_LINES) : lines;
  const title = lines.length > MOST_LINES ? `The ${MOST_LINES} largest of ${whole(lines.length)}` : "";
  return Object.assign(largest.map((line, place) => ({ color: report.palette[place], ...line })), { title });
}

function drawTimeline({ group, chart }, choice) {
  const places = [...report.periods.keys()];
  const ticks = places.filter((place) => place % Math.ceil(places.length / MOST_PERIOD_LABELS) === 0);
  const [series, kind] = [timelineSeries(group, choice), report.groups[group].format];
  if (!showsChart(chart, series.length)) return;
  const traces = series.map(({ name, color, values }) =>
    dots(name, color, places, values, {
      mode: "lines+markers", marker: { size: places.length > 16 ? 3 : 6 }, line: { width: 1.5 }, cliponaxis: false, showlegend: true,
      text: values.map((value, place) => `${literal(name)}, ${literal(report.periods[place])}: <b>${FORMATS[kind](value)}</b>`),
    }),
  );
  const isFew = kind === "whole" && series.every(({ values }) => Math.max(...values) < 5);
  const margin = 0.03 * places.length;
  draw(chart, traces, {
    xaxis: axis(series.title ?? "", { range: [-margin, places.length - 1 + margin], tickvals: ticks, ticktext: ticks.map((place) => literal(report.periods[place])) }),
    yaxis: axis("", group === "load" ? { range: [0, 104], ticksuffix: "%" } : { rangemode: "tozero", ...(isFew && { dtick: 1 }) }),
    margin: { l: 8, r: 10, t: 34, b: 8 },
  });
}

function showPeriods(choice) {
  if (byId("load-table")) showPeriodTable("load-table", ["load"], choice);
  if (!report.timelines.length) return;
  showPeriodTable("period-table", report.timelines.map(({ group }) => group), choice);
  for (const timeline of report.timelines) drawTimeline(timeline, choice);
}
