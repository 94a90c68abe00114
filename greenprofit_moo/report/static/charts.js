// What all Plotly charts share.

const pageStyle = getComputedStyle(document.body);
const colour = (role) => pageStyle.getPropertyValue(`--${role}`).trim();
const translucent = (role, alpha) =>
  `rgba(${[1, 3, 5].map((at) => parseInt(colour(role).slice(at, at + 2), 16))},${alpha})`;

// On a touch screen, dragging must scroll the page.
const touch = matchMedia("(pointer: coarse)").matches;
const SAVING_TITLE = `Saving (${literal(report.impact.unit)})`;

// A browser lays the printed page out after the last script has run, so charts are given their size ahead.
const PRINT_SIZES = { front: [330, 360], gap: [325, 200], convergence: [325, 200] };
const SMALL_PRINT_SIZE = [222, 230];
// Milliseconds between the clicks of a double click, as in Windows and macOS.
const DOUBLE_CLICK = 500;

function axis(title, more = {}) {
  return {
    title: { text: title, standoff: 8 }, gridcolor: colour("grid"), zeroline: false, automargin: true,
    ticklabelstandoff: 4, tickfont: { color: colour("muted") }, exponentformat: "B", minexponent: 4, separatethousands: true,
    fixedrange: true, ...more,
  };
}

function dots(name, color, x, y, more = {}) {
  const marker = { color, size: x.length > 100 ? 4 : 8, ...more.marker };
  return { type: "scatter", mode: "markers", name: literal(name), x, y, hoverinfo: "text", ...more, marker };
}

/** A chart with nothing to show gives up its place. */
function showsChart(name, isShown) {
  byId(`${name}-chart`).closest("figure").hidden = !isShown;
  return isShown;
}

function draw(name, traces, layout) {
  const chart = byId(`${name}-chart`);
  const [width, height] = printing ? (PRINT_SIZES[name] ?? SMALL_PRINT_SIZE) : [chart.clientWidth, chart.clientHeight];
  const shared = {
    width, height, hovermode: "closest", dragmode: false,
    margin: { l: 8, r: 10, t: 8, b: 8 },
    font: { family: pageStyle.fontFamily, size: printing ? 9 : 12, color: colour("ink") },
    hoverlabel: { bgcolor: "#fff", bordercolor: colour("muted"), font: { color: colour("ink") }, align: "left" },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", itemsizing: "constant", itemclick: false, itemdoubleclick: false },
  };
  Plotly.newPlot(chart, traces, { ...shared, ...layout }, { displayModeBar: false, showTips: false, typesetMath: false, doubleClick: "reset", doubleClickDelay: DOUBLE_CLICK });
  return chart;
}
