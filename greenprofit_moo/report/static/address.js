// The choice as an address, so that a link, a reload and the browser's Back all lead to it.

/** A plan is named by its file and row. Its figures tell it from the plan that a later run puts there. */
const figuresOf = (plan) => ({ profit: profitOf(plan).toFixed(report.money.decimals), saving: savingOf(plan).toFixed(report.impact.decimals) });

function addressOf({ plan, product, market }) {
  const parts = { plan: report.origins[plan], ...figuresOf(plan) };
  if (product !== null) parts.product = report.products[product];
  if (market !== null && market !== marketsOf(product)[0]) parts.market = report.markets[market].name;
  return `#${new URLSearchParams(parts)}`;
}

/** The most profitable plan that reaches the target, or else the greenest. */
function planFor(target) {
  // The slider's value has only 15 digits.
  const least = target - 1e-12 * Math.abs(target);
  return report.efficient.find((plan) => savingOf(plan) >= least) ?? report.efficient.at(-1);
}

/** A plan, and a notice if it is not the one that the address asks for. */
function planInAddress(asked) {
  const named = report.origins.indexOf(asked.get("plan"));
  const [profit, saving] = ["profit", "saving"].map((key) => Number(asked.get(key) || NaN));
  const orLeftOut = report.left_out.length ? ", or this page leaves that plan out to stay small" : "";
  if (!Number.isFinite(profit + saving)) {
    if (named >= 0 || !location.hash || (asked.has("product") && !asked.has("plan"))) return [named >= 0 ? named : BEST, ""];
    const name = asked.get("plan") ?? location.hash.slice(1);
    return [BEST, `The link asks for the plan “${name}”. These results have no such plan${orLeftOut}. The most profitable plan is shown instead.`];
  }
  const isAsked = (plan) => Number(figuresOf(plan).profit) === profit && Number(figuresOf(plan).saving) === saving;
  const same = [named, ...report.origins.keys()].find((plan) => plan >= 0 && isAsked(plan));
  if (same !== undefined && named >= 0) return [same, ""];
  if (same !== undefined) return [same, `These results have no plan “${asked.get("plan")}”. One with the same profit and saving is shown instead.`];
  const plan = planFor(saving - 0.5 * 10 ** -report.impact.decimals);
  const standIn = Number(figuresOf(plan).saving) >= saving ? "The most profitable plan that saves as much" : "None here saves as much, so the greenest";
  const was = `earned ${money(profit)} ${report.money.unit} and saved ${impact(saving)} ${report.impact.unit}`;
  return [plan, `The link is to a plan that ${was}. It is not here: the results have changed since${orLeftOut}. ${standIn} is shown instead.`];
}

function choiceInAddress() {
  const asked = new URLSearchParams(location.hash.slice(1));
  const [plan, notice] = planInAddress(asked);
  const product = report.products.includes(asked.get("product")) ? report.products.indexOf(asked.get("product")) : null;
  const markets = marketsOf(product);
  const market = markets.find((one) => report.markets[one].name === asked.get("market")) ?? markets[0] ?? null;
  const lacking = asked.has("product") && product === null ? `These results have no product “${asked.get("product")}”.` : "";
  return { plan, product, market, notice: `${notice} ${lacking}`.trim() };
}

/** Back leads to the choice before. A run of small moves of the slider counts as one. */
function rememberChoice(choice, isSliding) {
  if (addressOf(choice) === location.hash) return;
  history[isSliding && history.state?.isSliding ? "replaceState" : "pushState"]({ isSliding }, "", addressOf(choice));
}
