// The heuristic against the exact method.

function drawMethods() {
  const { gaps, convergence } = report;
  if (byId("gap-chart")) {
    const text = gaps.map(([delta, , shown]) => `<b>${shown}</b> at ${impact(delta)}`);
    const trace = dots("", "front", gaps.map(([delta]) => delta), gaps.map(([, gap]) => Number((100 * gap).toFixed(8))), { text, cliponaxis: false });
    draw("gap", [trace], {
      xaxis: axis(`Saving target (${literal(report.impact.unit)})`),
      yaxis: axis("", { rangemode: "tozero", ticksuffix: "%", exponentformat: "none" }),
    });
  }
  if (byId("convergence-chart")) {
    const text = convergence.map(
      ([evaluations, seconds, ratio]) => `<b>${number(ratio, 5)}</b> after ${whole(evaluations)} evaluations and ${number(seconds, 2)} s`,
    );
    const [evaluations, ratios] = [0, 2].map((column) => convergence.map((moment) => moment[column]));
    const trace = dots("", "front", evaluations, ratios, { text, mode: "lines+markers", marker: { size: 5 } });
    draw("convergence", [trace], { xaxis: axis("Evaluations", { type: "log", dtick: 1, minexponent: 3 }), yaxis: axis("") });
  }
}
