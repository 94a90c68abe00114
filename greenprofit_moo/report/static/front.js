// The front, and the charts along it. Plans are dots and never joined, so no line crosses a gap.

const ALONG = ["prices", "quantities", "marginal"];
const SOURCE_MARKERS = {
  front: {},
  nsga2: { symbol: "x-thin", size: 6, line: { width: 1.4, color: colour("nsga2") } },
  exact: { symbol: "circle-open", size: 11, line: { width: 1.8 } },
};

const planLabel = (plan) =>
  `Profit <b>${money(headline(plan, PROFIT))}</b> ${literal(report.money.unit)}<br>` +
  `Saving <b>${impact(headline(plan, SAVING))}</b> ${literal(report.impact.unit)}`;

function planDots(name, role, plans, valueOf, more = {}) {
  const savings = plans.map((plan) => headline(plan, SAVING));
  return dots(name, role, savings, plans.map(valueOf), { customdata: plans, ...more });
}

function greenRegion() {
  const [x0, y0] = [headline(BASELINE, SAVING), headline(BASELINE, PROFIT)];
  const { saving, profit } = report.views.whole;
  return {
    type: "rect", x0, y0, x1: saving[1], y1: profit[1], layer: "below", line: { width: 0 },
    fillcolor: translucent("green", 0.11), name: "Green profit", showlegend: true,
  };
}

function drawFront(view, onPick) {
  const profitOf = (plan) => headline(plan, PROFIT);
  const traces = Object.entries(report.sources).flatMap(([source, { label }]) => {
    const plans = report.origins.flatMap(([origin], plan) => (origin === source ? [plan] : []));
    const more = { marker: SOURCE_MARKERS[source], text: plans.map(planLabel) };
    return plans.length ? [planDots(label, source, plans, profitOf, more)] : [];
  });
  const baseline = { marker: { symbol: "diamond", size: 11 }, text: [`New only<br>${planLabel(BASELINE)}`] };
  traces.push(planDots("New only", "baseline", [BASELINE], profitOf, baseline));
  const chart = draw("front", traces, {
    xaxis: axis(SAVING_TITLE, { range: [...view.saving], fixedrange: touch }),
    yaxis: axis(`Profit (${literal(report.money.unit)})`, { range: [...view.profit], fixedrange: touch }),
    dragmode: touch ? false : "zoom",
    hoverdistance: 30,
    shapes: [greenRegion()],
  });
  listenForPicks(chart, onPick);
  return chart;
}

function listenForPicks(chart, onPick) {
  chart.on("plotly_click", ({ points: [{ customdata: plan }] }) => plan !== BASELINE && onPick(plan));
}

function drawAlong(view, onPick) {
  const inView = report.efficient.filter((plan) => headline(plan, SAVING) <= view.saving[1]);
  const stride = Math.ceil(inView.length / 600);
  const plans = inView.filter((_, index) => index % stride === 0 || index === inView.length - 1);
  const first = headline(plans[0], SAVING);
  const margin = 0.04 * (view.saving[1] - first);
  const layout = (more) => ({
    xaxis: axis(SAVING_TITLE, { range: [first - margin, view.saving[1]] }),
    yaxis: axis("", more),
    margin: { l: 8, r: 10, t: 34, b: 8 },
  });
  const series = (name, role, valueOf, format) =>
    planDots(name, role, plans, valueOf, { text: plans.map((plan) => `${name} <b>${format(valueOf(plan))}</b><br>${planLabel(plan)}`) });
  const products = (columns, format) => [
    series("New", "new", (plan) => headline(plan, columns[0]), format),
    series("Reman", "reman", (plan) => headline(plan, columns[1]), format),
  ];
  const takenBack = series("Takeback", "takeback", (plan) => sum(tables.takeback.row(plan)), whole);
  listenForPicks(draw("prices", products([PRICE_NEW, PRICE_REMAN], number), layout()), onPick);
  const quantities = [...products([UNITS_NEW, UNITS_REMAN], whole), takenBack];
  listenForPicks(draw("quantities", quantities, layout({ rangemode: "tozero" })), onPick);

  const costs = report.marginal.filter(([saving]) => saving <= view.saving[1]);
  const text = costs.map(([saving, cost]) => `<b>${number(cost)}</b> near a saving of ${impact(saving)}`);
  const marginal = dots("", "front", costs.map(([saving]) => saving), costs.map(([, cost]) => cost), { text, marker: { size: 6 }, cliponaxis: false });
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
  markChart("front", headline(plan, SAVING), headline(plan, PROFIT));
  for (const name of ALONG) markChart(name, headline(plan, SAVING), NaN);
}
