// The chosen plan over time.

const MOST_LINES = 8;
const MOST_PERIOD_LABELS = 6;

function timelineSeries({ table, of, names }, plan, market) {
  if (of === "offers") {
    const ours = report.markets[market].buyers.filter((buyer) => buyer.ours);
    return ours.map(({ offer, colour: color }) => ({ name: names[offer], color, values: overPeriods(table, plan, offer) }));
  }
  const series = names.map((name, index) => ({ name, color: report.palette[index % report.palette.length], values: overPeriods(table, plan, index) }));
  if (series.length <= MOST_LINES) return series;
  const size = ({ values }) => sum(values.filter(Boolean));
  const largest = series.filter(size).sort((a, b) => size(b) - size(a));
  const lines = largest.slice(0, MOST_LINES).map((line, index) => ({ ...line, color: report.palette[index] }));
  return Object.assign(lines, { title: largest.length > MOST_LINES ? `The ${MOST_LINES} largest of ${whole(largest.length)}` : "" });
}

function drawPeriods(plan, market) {
  const places = [...report.periods.keys()];
  const ticks = places.filter((place) => place % Math.ceil(places.length / MOST_PERIOD_LABELS) === 0);
  for (const timeline of report.timelines) {
    const [series, format] = [timelineSeries(timeline, plan, market), FORMATS[timeline.format]];
    const traces = series.map(({ name, color, values }) =>
      dots(name, color, places, values, {
        mode: "lines+markers", marker: { size: places.length > 16 ? 3 : 6 }, line: { width: 1.5 }, cliponaxis: false, showlegend: true,
        text: values.map((value, place) => `${literal(name)}, ${literal(report.periods[place])}: <b>${format(value)}</b>`),
      }),
    );
    const isFew = timeline.format === "whole" && series.every(({ values }) => Math.max(...values) < 5);
    const margin = 0.03 * places.length;
    draw(timeline.table, traces, {
      xaxis: axis(series.title ?? "", { range: [-margin, places.length - 1 + margin], tickvals: ticks, ticktext: ticks.map((place) => literal(report.periods[place])) }),
      yaxis: axis("", timeline.of === "resources" ? { range: [0, 104], ticksuffix: "%" } : { rangemode: "tozero", ...(isFew && { dtick: 1 }) }),
      margin: { l: 8, r: 10, t: 34, b: 8 },
    });
  }
}
