// The material-flow (Sankey) diagram. _flow_layout.py orders its columns and lanes; here they get their sizes.

const LEAST_COLUMN_WIDTH = { stages: 68, operations: 128 };
const NARROW_COLUMN = 110;
const [FLOW_HEIGHT, SLOT_SPACE] = [250, 10];

function svgElement(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

/** The plan's links and slots, without the columns in which it has no node. */
function activeFlow(flow, amounts) {
  const links = flow.routes.map((route, link) => ({ route, amount: amounts[link], role: flow.roles[link] })).filter(({ amount }) => amount > 0);
  const [leaving, arriving] = [new Map(), new Map()];
  for (const { route, amount } of links) {
    for (const slot of route.slice(0, -1)) leaving.set(slot, (leaving.get(slot) ?? 0) + amount);
    for (const slot of route.slice(1)) arriving.set(slot, (arriving.get(slot) ?? 0) + amount);
  }
  const sizeOf = (slot) => Math.max(leaving.get(slot) ?? 0, arriving.get(slot) ?? 0);
  const columns = flow.columns.map((slots) => slots.filter(sizeOf)).filter((slots) => slots.some((slot) => flow.nodes[slot]));
  const kept = new Set(columns.flat());
  return { columns, sizeOf, links: links.map((link) => ({ ...link, route: link.route.filter((slot) => kept.has(slot)), edges: [] })) };
}

/** Gives each link its upper edge at every slot that it passes. In a lane, links keep the order in which they came. */
function stackLinks({ columns, links }, tops, scale) {
  const arriving = new Map(tops);
  for (const slot of columns.flat()) {
    const next = (link) => link.route[link.route.indexOf(slot) + 1];
    const outgoing = links.filter((link) => link.route.slice(0, -1).includes(slot));
    outgoing.sort((a, b) => (a.edges.length ? a.edges.at(-1) - b.edges.at(-1) : tops.get(next(a)) - tops.get(next(b))));
    let leaving = tops.get(slot);
    for (const link of outgoing) {
      if (!link.edges.length) link.edges.push(leaving);
      link.edges.push(arriving.get(next(link)));
      leaving += scale * link.amount;
      arriving.set(next(link), link.edges.at(-1) + scale * link.amount);
    }
  }
}

/** A band whose x runs in columns. */
function bandPath(first, edges, thickness) {
  const through = (points) => points.map(([x, y], at) => {
    if (!at) return `${x},${y}`;
    const [lastX, lastY] = points[at - 1];
    return `C${(lastX + x) / 2},${lastY} ${(lastX + x) / 2},${y} ${x},${y}`;
  }).join(" ");
  const upper = edges.map((y, step) => [first + step, y]);
  return `M${through(upper)} L${through(upper.map(([x, y]) => [x, y + thickness]).reverse())} Z`;
}

function drawFlow(plan, detail) {
  const flow = report.flows[detail];
  const active = activeFlow(flow, tables[`flow_${detail}`].row(plan));
  const { columns, links, sizeOf } = active;
  const chart = byId("flow-chart");
  byId("no-flow").hidden = links.length > 0;
  chart.hidden = byId("flow-hint").hidden = links.length === 0;
  if (chart.hidden) return;

  const room = printing ? PRINT_WIDTH : chart.parentElement.clientWidth;
  const columnWidth = Math.max(room / columns.length, printing ? 0 : LEAST_COLUMN_WIDTH[detail]);
  const scrolls = columnWidth * columns.length > room + 1;
  byId("flow-hint").hidden = !scrolls;
  chart.classList.toggle("narrow", columnWidth < NARROW_COLUMN);
  chart.style.width = scrolls ? `${columnWidth * columns.length}px` : "";

  const amount = (value) => number(value, value >= 10 || Number.isInteger(value) ? 0 : 2);
  const across = (columnCount) => `${(100 * columnCount) / columns.length}%`;
  const labels = new Map();
  columns.forEach((slots, column) => {
    for (const slot of slots.filter((slot) => flow.nodes[slot])) {
      const { label, unit } = flow.nodes[slot];
      const units = tables[`counts_${detail}`].at(plan, slot);
      const count = element("div", {}, element("b", {}, amount(units)), " ", element("small", {}, units === 1 ? unit.replace(/s$/, "") : unit));
      labels.set(slot, element("div", { class: "label", style: `left:${across(column)};width:${columnWidth}px` }, label, count));
    }
  });
  // The labels go in first, as a slot is at least as high as its label.
  chart.replaceChildren(...labels.values());
  const scale = FLOW_HEIGHT / Math.max(...columns.map((slots) => sum(slots.map(sizeOf))));
  const tops = new Map();
  const heights = columns.map((slots) =>
    slots.reduce((filled, slot) => {
      const height = Math.max(scale * sizeOf(slot), labels.get(slot)?.offsetHeight ?? 0);
      tops.set(slot, filled + (height - scale * sizeOf(slot)) / 2);
      return filled + height + SLOT_SPACE;
    }, SLOT_SPACE),
  );
  stackLinks(active, tops, scale);

  const bands = links.map(({ route, edges, role, amount: value }) => {
    const [source, target] = [route[0], route.at(-1)];
    const d = bandPath(columns.findIndex((slots) => slots.includes(source)), edges, Math.max(scale * value, 0.7));
    const title = `${flow.nodes[source].label} → ${flow.nodes[target].label}: ${amount(value)} product equivalents`;
    return svgElement("path", { d, fill: colour(role), "data-source": source, "data-target": target, "data-amount": value }, svgElement("title", {}, title));
  });
  const bars = [...labels].map(([slot, label]) => {
    const [top, height] = [tops.get(slot), scale * sizeOf(slot)];
    label.style.top = `${top + height / 2}px`;
    return element("div", { class: "node", style: `left:${label.style.left};top:${top}px;height:${height}px;background:${colour(flow.nodes[slot].role)}` });
  });
  chart.style.height = `${Math.max(...heights)}px`;
  chart.prepend(svgElement("svg", { viewBox: `0 0 ${columns.length} ${Math.max(...heights)}`, preserveAspectRatio: "none" }, ...bands), ...bars);
}
