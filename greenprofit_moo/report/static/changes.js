// What to change, from today to the chosen plan.

/** Over periods it is a range, as their mean may be a price that nobody pays. */
function priceSpan(group, plan, index) {
  const paid = overPeriods(group, plan, index).filter((value) => !Number.isNaN(value));
  return paid.length ? [...new Set([Math.min(...paid), Math.max(...paid)].map(price))].join(" to ") : "none";
}

/** Each offer and grade that today or the plan trades, with how far the money paid for it moves. */
function changesTo(plan) {
  return [["price", "Sell"], ["buyback_price", "Take back"]].flatMap(([group, verb]) => {
    const { order, traded, in_sentence: names } = report.groups[group];
    return order.flatMap((index) => {
      const units = [TODAY, plan].map((row) => totalOf(traded, row, index));
      const [before, after] = [TODAY, plan].map((row, at) => units[at] && units[at] * totalOf(group, row, index));
      return units.some(Boolean) ? [{ title: `${verb} ${names[index]}`, group, index, units, size: Math.abs(after - before) }] : [];
    });
  });
}

function showChanges({ plan }) {
  if (TODAY === null) return;
  const far = new Set(report.texts.far[plan]);
  const isFar = ({ group, index }) => far.has(`${group}:${index}`);
  const all = report.texts.stay[plan] ? [] : changesTo(plan);
  const shown = all.length > SHORT_HEADLINE ? all.toSorted((a, b) => b.size - a.size).slice(0, SHORT_LIST) : all;
  const rows = shown.map((change) => {
    const prices = [TODAY, plan].map((row) => priceSpan(change.group, row, change.index)).join(" → ") + (isFar(change) ? " *" : "");
    return rowOf(change.title, ...[prices, change.units.map(whole).join(" → ")].map((text) => element("td", { class: "number" }, text)));
  });
  const header = headerOf(`From today to ${plan === BEST ? "the best plan" : "this plan"}`, `Price, ${report.money.unit}`, "Units");
  byId("changes").replaceChildren(header, element("tbody", {}, ...rows));
  byId("changes").parentElement.hidden = !shown.length;
  const others = report.is_catalogue ? "Choose a product below for its own." : "The table beside the front has all.";
  const notes = [
    shown.length < all.length && `Of ${whole(all.length)} changes, these move the most money. ${others}`,
    shown.some(isFar) && "* This price is far outside what was observed.",
  ];
  say(byId("changes-note"), notes.filter(Boolean).join(" "));
}
