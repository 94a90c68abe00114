// The chosen plan over time: as a table, and as charts.

const [MOST_LINES, MOST_PERIOD_LABELS, MOST_ROWS_OF_A_KIND] = [8, 6, 60];

function periodRow(group, plan, index) {
  const { names, format: kind, traded } = report.groups[group];
  const format = group === "load" ? whole : FORMATS[kind];
  const cells = overPeriods(group, plan, index).map((value) => {
    const cell = numberCell(traded ? value : value || NaN, format);
    if (group === "load") cell.style.background = translucent("takeback", 0.6 * Math.min(value / 100, 1) ** 3);
    return cell;
  });
  return rowOf(names[index], ...cells, numberCell(totalOf(group, plan, index), format, "total"));
}

function showPeriodTable({ plan }) {
  const wide = (tag, ...content) => element("tr", {}, element(tag, { colspan: namedPeriods.length + 2, class: "wide" }, element("span", {}, ...content)));
  const parts = report.timelines.flatMap(({ group }) => {
    const [{ title, unit }, used] = [report.groups[group], usedIn(group, plan)];
    const rows = used.slice(0, MOST_ROWS_OF_A_KIND).map((index) => periodRow(group, plan, index));
    if (used.length > rows.length) rows.push(wide("td", `and ${whole(used.length - rows.length)} more, which the plan's download holds`));
    return used.length ? [element("tbody", { "data-group": group }, wide("th", title, " ", element("small", {}, unit)), ...rows)] : [];
  });
  byId("period-table").replaceChildren(headerOf("", ...namedPeriods, "All"), ...parts);
}

function timelineSeries(group, { plan, market }) {
  const { names, order, traded } = report.groups[group];
  const line = (index, color) => ({ name: names[index], color, values: overPeriods(group, plan, index) });
  if ((traded ?? group) === "units") return ourOffers(market).map(({ offer, colour: color }) => line(offer, color));
  const size = ({ values }) => sum(values.filter(Boolean));
  const all = order.map((index) => line(index));
  const ranked = all.length <= MOST_LINES ? all : all.filter(size).sort((a, b) => size(b) - size(a));
  const lines = ranked.slice(0, MOST_LINES).map((one, place) => ({ ...one, color: report.palette[place] }));
  return Object.assign(lines, { title: ranked.length > MOST_LINES ? `The ${MOST_LINES} largest of ${whole(ranked.length)}` : "" });
}

function drawTimeline({ group, chart }, choice) {
  const places = [...report.periods.keys()];
  const ticks = places.filter((place) => place % Math.ceil(places.length / MOST_PERIOD_LABELS) === 0);
  const [series, kind] = [timelineSeries(group, choice), report.groups[group].format];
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
  if (!report.timelines.length) return;
  showPeriodTable(choice);
  for (const timeline of report.timelines) drawTimeline(timeline, choice);
}
