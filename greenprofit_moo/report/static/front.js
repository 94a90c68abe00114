// The front, and the charts along it. Plans are dots and never joined, so no line crosses a gap.

const ALONG = ["prices", "quantities", "marginal"];

const planLabel = (plan) =>
  `Profit <b>${money(profitOf(plan))}</b> ${literal(report.money.unit)}<br>` +
  `Saving <b>${impact(savingOf(plan))}</b> ${literal(report.impact.unit)}`;

const planDots = (name, color, plans, valueOf, more = {}) =>
  dots(name, color, plans.map(savingOf), plans.map(valueOf), { customdata: plans, ...more });

function greenRegion() {
  const [x0, y0] = [savingOf(BASELINE), profitOf(BASELINE)];
  const [saving, profit] = [report.views.whole.saving, profitRange(report.views.whole)];
  return {
    type: "rect", x0, y0, x1: saving[1], y1: profit[1], layer: "below", line: { width: 0 },
    fillcolor: translucent("green", 0.11), name: "Green profit", showlegend: true,
  };
}

/** The range of profit over the draws, for each plan that `stress` tested, and a band between them. */
function bandTraces() {
  const [x, low, high] = ["saving", "low", "high"].map((key) => report.band.map((plan) => plan[key]));
  const shared = { type: "scatter", mode: "lines", hoverinfo: "skip", name: report.band_name };
  const tested = report.band.filter((plan) => plan.tested);
  const bars = { x: tested.flatMap(({ saving }) => [saving, saving, null]), y: tested.flatMap((plan) => [plan.low, plan.high, null]) };
  return [
    { ...shared, x: [...x, ...x.toReversed()], y: [...low, ...high.toReversed()], fill: "toself", fillcolor: translucent("front", 0.13), line: { width: 0 }, showlegend: x.length > 1 },
    { ...shared, ...bars, line: { width: x.length > 1 ? 1 : 6, color: translucent("front", 0.35) }, showlegend: x.length === 1 },
  ];
}

function profitRange(view) {
  const ends = report.band.filter(({ saving }) => saving <= view.saving[1]).flatMap(({ low, high }) => [low, high]);
  const margin = ends.length ? 0.03 * (Math.max(...ends) - Math.min(...ends)) : 0;
  return [Math.min(view.profit[0], ...ends.map((end) => end - margin)), Math.max(view.profit[1], ...ends.map((end) => end + margin))];
}

function drawFront(view, onPick) {
  const series = (name, role, plans, marker) => planDots(name, colour(role), plans, profitOf, { marker, text: plans.map((plan) => (plan < planCount ? "" : `${literal(name)}<br>`) + planLabel(plan)) });
  const traces = [
    ...bandTraces(),
    dots("Left out of this page", translucent("front", 0.3), ...[0, 1].map((at) => report.left_out.map((plan) => plan[at])), { hoverinfo: "skip", marker: { size: 4 } }),
    series("Plans", "front", [...report.origins.keys()]),
    series("Proven best", "exact", report.optimal, { symbol: "circle-open", size: 11, line: { width: 1.8 } }),
    series(report.baseline.label + (report.baseline.is_fair ? "" : " (not feasible)"), "baseline", [BASELINE], { symbol: "diamond", size: 11 }),
    series("Today", "today", TODAY === null ? [] : [TODAY], { symbol: "star", size: 14, line: { width: 1, color: colour("ink") } }),
  ].filter((trace) => trace.x.length);
  const chart = draw("front", traces, {
    xaxis: axis(SAVING_TITLE, { range: [...view.saving], fixedrange: touch }),
    yaxis: axis(`Profit (${literal(report.money.unit)})`, { range: profitRange(view), fixedrange: touch }),
    dragmode: touch ? false : "zoom",
    hoverdistance: 30,
    shapes: report.baseline.is_fair ? [greenRegion()] : [],
  });
  listenForPicks(chart, onPick);
  return chart;
}

const rangesOf = ({ layout }) => String([layout.xaxis.range, layout.yaxis.range]);
const isZoomed = (chart) => rangesOf(chart) !== chart.dataset.ranges;

/** A double click leaves a zoom, and its clicks must not choose the dot beneath. So in a zoom, a click waits for a second one. */
function listenForPicks(chart, onPick) {
  chart.dataset.ranges = rangesOf(chart);
  let [pending, leftZoomAt] = [0, -Infinity];
  chart.on("plotly_doubleclick", () => {
    clearTimeout(pending);
    leftZoomAt = performance.now();
  });
  chart.on("plotly_click", ({ points: [{ customdata: plan }], event }) => {
    clearTimeout(pending);
    if (plan >= planCount || event.detail > 1 || performance.now() - leftZoomAt < DOUBLE_CLICK) return;
    if (isZoomed(chart)) pending = setTimeout(() => onPick(plan), DOUBLE_CLICK);
    else onPick(plan);
  });
}

/** A market's offers; or where nothing is on offer, the grades' buyback prices. Each series sums some names of a group. */
function seriesAlong(choice) {
  const { units, takeback } = report.groups;
  const offers = (group) => ourOffers(choice.market).map(({ offer, colour: color }) => ({ label: units.names[offer], color, group, places: [offer] }));
  const totals = [["Taken back", "takeback", "takeback"], ["Spare parts", "spares", "sell"]]
    .map(([label, role, group]) => ({ label, color: colour(role), group, places: shownIn(group, choice) }))
    .filter(({ places }) => places.length);
  if (isOverview(choice)) return { prices: [], quantities: [...sumsIn("units"), ...totals] };
  const grades = shownIn("takeback", choice).map((grade, place) => (
    { label: takeback.names[grade], color: report.palette[place % report.palette.length], group: "buyback_price", places: [grade] }
  ));
  return { prices: choice.market === null ? grades : offers("price"), quantities: [...offers("units"), ...totals] };
}

function drawAlong(view, choice, onPick) {
  const inView = report.efficient.filter((plan) => savingOf(plan) <= view.saving[1]);
  const stride = Math.ceil(inView.length / 600);
  const plans = inView.filter((_, index) => index % stride === 0 || index === inView.length - 1);
  const first = savingOf(plans[0]);
  const margin = 0.04 * (view.saving[1] - first);
  const layout = (more) => ({
    xaxis: axis(SAVING_TITLE, { range: [first - margin, view.saving[1]] }),
    yaxis: axis("", more),
    margin: { l: 8, r: 10, t: 34, b: 8 },
  });
  const series = (format) => ({ label, color, group, places }) => {
    const valueOf = (plan) => sum(places.map((index) => totalOf(group, plan, index)));
    const trace = planDots(label, color, plans, valueOf, { showlegend: true });
    return { ...trace, text: plans.map((plan, at) => `${literal(label)} <b>${format(trace.y[at])}</b><br>${planLabel(plan)}`) };
  };
  const { prices, quantities } = seriesAlong(choice);
  if (showsChart("prices", prices.length)) listenForPicks(draw("prices", prices.map(series(price)), layout()), onPick);
  if (showsChart("quantities", quantities.length)) listenForPicks(draw("quantities", quantities.map(series(whole)), layout({ rangemode: "tozero" })), onPick);

  const costs = report.marginal.points.filter(([saving]) => saving <= view.saving[1]);
  const text = costs.map(([saving, cost]) => `<b>${number(cost)}</b> near a saving of ${impact(saving)}`);
  const marginal = dots("", colour("front"), costs.map(([saving]) => saving), costs.map(([, cost]) => cost), { text, marker: { size: 6 }, cliponaxis: false });
  // Near the greenest plan the cost can rise a thousandfold, which would flatten all the rest.
  const sorted = marginal.y.toSorted((a, b) => a - b);
  const steep = sorted.at(-1) > 20 * sorted[sorted.length >> 1];
  draw("marginal", [marginal], layout(steep ? { type: "log", dtick: 1 } : { rangemode: "tozero" }));
}

/** The mark is laid over the chart, as a redraw by Plotly is too slow to follow the slider. */
function markChart(name, x, y) {
  const chart = byId(`${name}-chart`);
  const area = chart.querySelector(".nsewdrag");
  if (!area) return;
  const mark = chart.querySelector(".mark") ?? chart.appendChild(element("div", { class: "mark" }, element("i")));
  const share = (value, { range: [low, high] }) => (value - low) / (high - low);
  const [left, top, width, height] = ["x", "y", "width", "height"].map((side) => area[side].baseVal.value);
  const [across, up] = [share(x, chart.layout.xaxis), share(y, chart.layout.yaxis)];
  mark.hidden = !(across >= 0 && across <= 1);
  mark.style.cssText = `left:${left + across * width}px;top:${top}px;height:${height}px`;
  mark.firstChild.hidden = !(up >= 0 && up <= 1);
  mark.firstChild.style.bottom = `${100 * up}%`;
}

function markPlan(plan) {
  markChart("front", savingOf(plan), profitOf(plan));
  for (const name of ALONG) markChart(name, savingOf(plan), NaN);
}
