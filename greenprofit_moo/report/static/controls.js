// What is chosen, and the controls that change it.

const chosen = { plan: BEST, product: null, market: null, view: "decision", detail: "stages", against: report.references[0]?.[1] ?? BEST };

function press(group, value) {
  for (const button of byId(group).children) button.setAttribute("aria-pressed", button.value === String(value));
}

const pickPlan = (plan) => choose({ plan });

function pickProduct(product) {
  choose({ product, market: marketsOf(product)[0] ?? null });
  goToProduct();
}

function goToProduct() {
  byId(chosen.product === null ? "products" : "product").scrollIntoView();
  byId(chosen.product === null ? "product-search" : "product-name").focus({ preventScroll: true });
}

function drawFrontCharts() {
  press("views", chosen.view);
  const front = drawFront(report.views[chosen.view], pickPlan);
  front.on("plotly_relayout", () => {
    press("views", isZoomed(front) ? "" : chosen.view);
    markPlan(chosen.plan);
  });
  if (!byId("along").hidden) drawAlong(report.views[chosen.view], chosen, pickPlan);
  markPlan(chosen.plan);
}

function drawChosenFlow() {
  press("flow-views", chosen.detail);
  drawFlow(chosen.plan, chosen.detail);
}

/** The slow part of showing a plan. */
function showDetails() {
  showChanges(chosen);
  showProducts(chosen, pickProduct);
  showOrders(chosen);
  showPeriods(chosen);
  if (chosen.product === null) drawChosenFlow();
}

function drawAll() {
  drawFrontCharts();
  showPlan(chosen);
  showDetails();
  drawMethods();
}

/** `from` is the control in the user's hands, which must keep its value. */
function setControls(from) {
  const [profit, saving] = [profitOf(chosen.plan), savingOf(chosen.plan)];
  const scale = 10 ** report.impact.decimals;
  if (from !== "slider") byId("slider").value = saving;
  if (from !== "target") byId("target").value = impact(Math.floor(saving * scale) / scale);
  const outcome = `${impact(saving)} ${report.impact.unit}, earns ${money(profit)} ${report.money.unit}`;
  byId("status").textContent = `Saves ${outcome}`;
  byId("slider").setAttribute("aria-valuetext", outcome);
  byId("target").removeAttribute("aria-invalid");
  say(byId("target-note"), "");
  press("presets", chosen.plan);
  const markets = marketsOf(chosen.product);
  for (const list of document.querySelectorAll(".market select")) {
    if (String([...list.options].map(({ value }) => value)) !== String(markets)) {
      list.replaceChildren(...markets.map((value) => element("option", { value }, report.markets[value].name)));
    }
    list.value = chosen.market;
    list.parentElement.hidden = markets.length < 2;
  }
}

/** The top of the page follows the choice, and its height with it. What the user is pointing at must not move. */
function steadily(act) {
  const place = () => byId("choose").getBoundingClientRect().top;
  const before = place();
  act();
  if (before < innerHeight / 2 || byId("explorer").matches(":hover, :focus-within")) scrollBy(0, place() - before);
}

let pendingDetails;

function choose({ notice = "", ...change }, from) {
  const before = { ...chosen };
  const { plan } = Object.assign(chosen, change);
  const view = report.views[chosen.view];
  if (savingOf(plan) > view.saving[1] || profitOf(plan) < view.profit[0]) chosen.view = "whole";
  steadily(() => {
    say(byId("link-notice"), notice);
    setControls(from);
    showPlan(chosen);
  });
  if (!document.body.dataset.ready || ["view", "product", "market"].some((key) => chosen[key] !== before[key])) drawFrontCharts();
  markPlan(plan);
  const isSliding = from === "slider" || from === "arrows";
  const settle = () => {
    steadily(showDetails);
    if (from !== "address") rememberChoice(chosen, isSliding);
  };
  // Lists and charts are slow, and browsers ration changes of address, so they wait until the slider rests.
  clearTimeout(pendingDetails);
  if (isSliding) pendingDetails = setTimeout(settle, 80);
  else settle();
}

function followAddress() {
  const choice = choiceInAddress();
  choose(choice, "address");
  if (choice.notice) scrollTo(0, 0);
}

function wireTarget() {
  const [slider, field] = [byId("slider"), byId("target")];
  slider.min = savingOf(BEST);
  slider.max = savingOf(report.efficient.at(-1));
  slider.oninput = () => choose({ plan: planFor(slider.valueAsNumber) }, "slider");
  slider.onkeydown = (event) => {
    // An arrow key moves to the next plan, however near or far that is. With Alt it is the browser's Back.
    const step = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1 }[event.key];
    if (!step || event.altKey || event.metaKey) return;
    event.preventDefault();
    const plan = report.efficient[report.efficient.indexOf(planFor(savingOf(chosen.plan))) + step];
    if (plan !== undefined) choose({ plan }, "arrows");
  };
  field.onchange = () => {
    if (!field.value.trim()) return setControls();
    const { target, note } = readTarget(field.value);
    if (Number.isNaN(target)) {
      field.setAttribute("aria-invalid", true);
    } else {
      choose({ plan: planFor(target) }, "target");
      if (note) field.value = impact(target);
      if (target > savingOf(chosen.plan)) byId("status").prepend("Out of reach here, so this is the greenest. ");
    }
    say(byId("target-note"), note);
  };
}

function wireButtons() {
  const onPress = (group, act, choices = []) => {
    byId(group).append(...choices.map(([label, value]) => element("button", { type: "button", value }, label)));
    for (const button of byId(group).children) button.onclick = () => act(button.value);
  };
  const compareWith = (row) => {
    chosen.against = Number(row);
    press("references", row);
    showHeadline(chosen);
    showProducts(chosen, pickProduct);
  };
  onPress("presets", (plan) => pickPlan(Number(plan)), report.presets);
  onPress("references", compareWith, report.references);
  press("references", chosen.against);
  onPress("views", (view) => {
    chosen.view = view;
    drawFrontCharts();
  });
  onPress("flow-views", (detail) => {
    chosen.detail = detail;
    drawChosenFlow();
  });
  byId("to-best").onclick = () => pickPlan(BEST);
  if (report.is_catalogue) byId("all-products").onclick = () => pickProduct(null);
  byId("to-choice").onclick = () => byId("choose").scrollIntoView();
  for (const button of document.querySelectorAll(".save-plan")) button.onclick = () => downloadPlan(chosen.plan);
  for (const choice of document.querySelectorAll(".market select")) choice.onchange = () => choose({ market: Number(choice.value) });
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
  addEventListener("hashchange", followAddress);
  redrawForPrint = drawAll;
}

async function start() {
  await unpack();
  byId("views").hidden = JSON.stringify(report.views.decision) === JSON.stringify(report.views.whole);
  wireTarget();
  wireButtons();
  wireWindow();
  followAddress();
  if (chosen.product !== null && byId("link-notice").hidden) goToProduct();
  drawMethods();
  document.body.dataset.ready = "true";
}

start();
