// The material-flow (Sankey) diagram.

const COLUMN_WIDTH = 124;

function wrapped(label, width) {
  const lines = [];
  for (const word of label.split(" ")) {
    if (lines.length && lines.at(-1).length + word.length < width) lines[lines.length - 1] += ` ${word}`;
    else lines.push(word);
  }
  return lines.map(literal).join("<br>");
}

function drawFlow(plan, detail) {
  const { nodes, links, roles } = report.flows[detail];
  const amounts = tables[`flow_${detail}`].row(plan);
  const active = links.flatMap(([source, target], link) => (amounts[link] > 0 ? [{ source, target, value: amounts[link], role: roles[link] }] : []));
  const chart = byId("flow-chart");
  byId("no-flow").hidden = active.length > 0;
  chart.hidden = active.length === 0;
  if (chart.hidden) return;

  const through = nodes.map((_, node) =>
    Math.max(...["source", "target"].map((end) => sum(active.filter((link) => link[end] === node).map((link) => link.value)))),
  );
  const amount = (value) => number(value, Math.max(...through) >= 100 && value >= 1 ? 0 : 2);
  const columns = new Set(nodes.filter((_, node) => through[node]).map(([, , rank]) => rank)).size;
  chart.style.minWidth = detail === "stages" || printing ? "" : `${columns * COLUMN_WIDTH}px`;
  chart.style.height = detail === "stages" || printing ? "" : "600px";
  const room = (printing ? PRINT_SIZES.flow[0] : chart.clientWidth) / (columns - 1);
  const size = printing ? 9 : room < 110 ? 10 : 12;
  const labels = nodes.map(([label, role], node) => {
    // The product's label is set leftwards, into the same space as that of the step before it.
    const drop = role === "product" && through[node] > 0.3 * Math.max(...through) ? " <br>".repeat(8) : "";
    return `${drop}${wrapped(label, (room - 20) / (0.58 * size))}<br><b>${amount(through[node])}</b>`;
  });
  const trace = {
    type: "sankey",
    arrangement: "fixed",
    textfont: { size, color: colour("ink") },
    node: {
      label: labels,
      color: nodes.map(([, role]) => colour(role)),
      pad: 3.4 * size, thickness: size, line: { width: 0 }, hoverinfo: "none",
    },
    link: {
      source: active.map((link) => link.source),
      target: active.map((link) => link.target),
      value: active.map((link) => link.value),
      color: active.map(({ role }) => translucent(role, 0.22)),
      customdata: active.map(({ source, target, value }) => `${literal(nodes[source][0])} → ${literal(nodes[target][0])}: <b>${amount(value)}</b>`),
      hovertemplate: "%{customdata}<extra></extra>",
    },
  };
  draw("flow", [trace], { margin: { l: 1, r: 1, t: 20, b: 20 } });
}
