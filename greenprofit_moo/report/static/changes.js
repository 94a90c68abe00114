// What to change, from today to the chosen plan.

/** Over periods it is a range, as their mean may be a price that nobody pays. */
function priceSpan(group, plan, index) {
  const paid = overPeriods(group, plan, index).filter((value) => !Number.isNaN(value));
  return paid.length ? [...new Set([Math.min(...paid), Math.max(...paid)].map(price))].join(" to ") : "none";
}

function showChanges({ plan }) {
  if (TODAY === null) return;
  const far = new Set(report.texts.far[plan]);
  const changes = [["price", "Sell"], ["buyback_price", "Take back"]].flatMap(([group, verb]) => {
    const { order, traded, in_sentence: names } = report.groups[group];
    const units = (index) => [TODAY, plan].map((row) => totalOf(traded, row, index));
    return order.filter((index) => units(index).some(Boolean)).map((index) => {
      const isFar = far.has(`${group}:${index}`);
      const prices = `${priceSpan(group, TODAY, index)} → ${priceSpan(group, plan, index)}${isFar ? " *" : ""}`;
      return { title: `${verb} ${names[index]}`, prices, units: units(index), isFar };
    });
  });
  const rows = changes.map(({ title, prices, units }) =>
    rowOf(title, ...[prices, units.map(whole).join(" → ")].map((text) => element("td", { class: "number" }, text))),
  );
  const header = headerOf(`From today to ${plan === BEST ? "the best plan" : "this plan"}`, `Price, ${report.money.unit}`, "Units");
  byId("changes").replaceChildren(header, element("tbody", {}, ...rows));
  byId("changes").parentElement.hidden = Boolean(report.texts.stay[plan]);
  byId("far-note").hidden = Boolean(report.texts.stay[plan]) || !changes.some(({ isFar }) => isFar);
}
