// The heuristic against the exact method.

function drawMethods() {
  const { gaps, convergence } = report;
  if (byId("gap-chart")) {
    const series = (name, role, points, marker) =>
      dots(name, colour(role), points.map(({ saving }) => saving), points.map(({ gap }) => Number((100 * gap).toFixed(8))), {
        text: points.map(({ saving, shown }) => `<b>${shown}</b> at ${impact(saving)}`), marker, cliponaxis: false, showlegend: true,
      });
    const traces = [series("Plans of the front", "front", gaps.front, { size: 4 }), series("Targets", "exact", gaps.targets, { size: 8 })];
    const shapes = gaps.loose.map(([x0, x1], index) => ({
      type: "rect", x0, x1, y0: 0, y1: 1, yref: "paper", layer: "below", line: { width: 1, color: translucent("muted", 0.16) },
      fillcolor: translucent("muted", 0.16), name: "Bound too loose to tell", showlegend: index === 0,
    }));
    draw("gap", traces.filter((trace) => trace.x.length), {
      shapes,
      xaxis: axis(SAVING_TITLE),
      yaxis: axis("", { rangemode: "tozero", ticksuffix: "%", exponentformat: "none" }),
    });
  }
  if (byId("convergence-chart")) {
    const text = convergence.map(
      ([evaluations, seconds, ratio]) => `<b>${number(ratio, 5)}</b> after ${whole(evaluations)} evaluations and ${number(seconds, 2)} s`,
    );
    const [evaluations, ratios] = [0, 2].map((column) => convergence.map((moment) => moment[column]));
    const trace = dots("", colour("front"), evaluations, ratios, { text, mode: "lines+markers", marker: { size: 5 } });
    draw("convergence", [trace], { xaxis: axis("Evaluations", { type: "log", dtick: 1, minexponent: 3 }), yaxis: axis("") });
  }
}
