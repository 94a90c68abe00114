// What is chosen, and the controls that change it.

const chosen = { plan: report.efficient[0], view: "decision", detail: "stages", market: 0 };

/** The address names a plan by its file and row, which stay the same when the page is written again. */
const addressOf = (plan) => `#plan=${report.origins[plan]}`;
const planInAddress = () => [...report.origins.keys()].find((plan) => addressOf(plan) === location.hash);

/** The most profitable plan that reaches the target, or else the greenest. */
function planFor(target) {
  // The slider's value has only 15 digits.
  const least = target - 1e-12 * Math.abs(target);
  return report.efficient.find((plan) => savingOf(plan) >= least) ?? report.efficient.at(-1);
}

function press(group, value) {
  for (const button of byId(group).children) button.setAttribute("aria-pressed", button.value === String(value));
}

function drawFrontCharts() {
  press("views", chosen.view);
  drawFront(report.views[chosen.view], choose).on("plotly_relayout", () => markPlan(chosen.plan));
  if (!byId("along").hidden) drawAlong(report.views[chosen.view], chosen.market, choose);
  markPlan(chosen.plan);
}

function drawChosenFlow() {
  press("flow-views", chosen.detail);
  drawFlow(chosen.plan, chosen.detail);
}

function drawAll() {
  drawFrontCharts();
  showPlan(chosen.plan, chosen.market);
  showOrders(chosen.plan);
  drawPeriods(chosen.plan, chosen.market);
  drawChosenFlow();
  drawMethods();
}

let pendingRedraw;

/** `from` is the control in the user's hands, which must keep its value. */
function choose(plan, from) {
  chosen.plan = plan;
  const [profit, saving] = [profitOf(plan), savingOf(plan)];
  const scale = 10 ** report.impact.decimals;
  if (from !== "slider") byId("slider").value = saving;
  if (from !== "target") byId("target").value = Math.floor(saving * scale) / scale;
  const outcome = `${impact(saving)} ${report.impact.unit}, earns ${money(profit)} ${report.money.unit}`;
  const short = from === "target" && byId("target").valueAsNumber > saving;
  byId("status").textContent = `${short ? "Out of reach here. The greenest plan saves" : "Saves"} ${outcome}`;
  byId("slider").setAttribute("aria-valuetext", outcome);
  press("presets", plan);
  showPlan(plan, chosen.market);

  const view = report.views[chosen.view];
  if (saving > view.saving[1] || profit < view.profit[0]) {
    chosen.view = "whole";
    drawFrontCharts();
  } else {
    markPlan(plan);
  }
  const settle = () => {
    showOrders(plan);
    drawChosenFlow();
    drawPeriods(plan, chosen.market);
    if (from !== "address") history.replaceState(null, "", addressOf(plan));
  };
  // Lists and charts are the slow part, and browsers ration changes of address, so they wait until the slider rests.
  clearTimeout(pendingRedraw);
  if (from === "slider") pendingRedraw = setTimeout(settle, 80);
  else settle();
}

function wireTarget() {
  const [slider, target] = [byId("slider"), byId("target")];
  slider.min = savingOf(report.efficient[0]);
  slider.max = savingOf(report.efficient.at(-1));
  slider.oninput = () => choose(planFor(slider.valueAsNumber), "slider");
  slider.onkeydown = (event) => {
    // An arrow key moves to the next plan, however near or far that is.
    const step = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    const next = report.efficient[report.efficient.indexOf(planFor(savingOf(chosen.plan))) + step];
    if (next !== undefined) choose(next);
  };
  target.onchange = () => {
    if (!Number.isNaN(target.valueAsNumber)) choose(planFor(target.valueAsNumber), "target");
  };
}

function wireButtons() {
  byId("presets").append(...report.presets.map(([label, plan]) => element("button", { type: "button", value: plan }, label)));
  const onPress = (group, act) => {
    for (const button of byId(group).children) button.onclick = () => act(button.value);
  };
  onPress("presets", (plan) => choose(Number(plan)));
  onPress("views", (view) => {
    chosen.view = view;
    drawFrontCharts();
  });
  onPress("flow-views", (detail) => {
    chosen.detail = detail;
    drawChosenFlow();
  });
  const choices = document.querySelectorAll(".market select");
  for (const choice of choices) {
    choice.onchange = () => {
      chosen.market = Number(choice.value);
      for (const other of choices) other.value = choice.value;
      drawAll();
    };
  }
}

function wireWindow() {
  let width = document.body.clientWidth;
  let pendingResize;
  // A phone fires "resize" while it scrolls, as its address bar moves.
  addEventListener("resize", () => {
    if (printing || document.body.clientWidth === width) return;
    width = document.body.clientWidth;
    clearTimeout(pendingResize);
    pendingResize = setTimeout(drawAll, 100);
  });
  addEventListener("hashchange", () => choose(planInAddress() ?? chosen.plan, "address"));
  let openedForPrint = [];
  for (const event of ["beforeprint", "afterprint"]) {
    addEventListener(event, () => {
      printing = event === "beforeprint";
      // Long lists of items and operations are printed only if the reader has opened them.
      if (printing) openedForPrint = [...document.querySelectorAll("details:not([open])")].filter((part) => part.querySelectorAll("tr").length < 25);
      for (const part of openedForPrint) part.open = printing;
      drawAll();
    });
  }
}

async function start() {
  await unpackTables();
  const single = report.efficient.length === 1;
  for (const id of ["along", "target-bar", "presets"]) byId(id).hidden = single;
  byId("views").hidden = JSON.stringify(report.views.decision) === JSON.stringify(report.views.whole);
  wireTarget();
  wireButtons();
  wireWindow();
  drawFrontCharts();
  drawMethods();
  choose(planInAddress() ?? chosen.plan, "address");
  document.body.dataset.ready = "true";
}

start();
