// The chosen plan: its headline figures, market shares and breakdowns.

function showHeadline(plan) {
  const [currency, unit] = [report.money.unit, report.impact.unit];
  const line = (name, label, note, table, column, format) => {
    const cells = [plan, BASELINE].map((row) => numberCell(table.at(row, column), format));
    const title = element("th", { scope: "row" }, label, " ", element("small", {}, note));
    return element("tr", { "data-column": name, class: name.includes("price") ? "price" : "" }, title, ...cells);
  };
  byId("headline").tBodies[0].replaceChildren(
    line("profit", "Profit", currency, tables.headline, PROFIT, money),
    line("saving", "Saving", unit, tables.headline, SAVING, impact),
    line("units_new", "New units sold", "", tables.headline, UNITS_NEW, whole),
    line("price_new", "at a price of", "", tables.headline, PRICE_NEW, number),
    line("units_reman", "Remanufactured sold", "", tables.headline, UNITS_REMAN, whole),
    line("price_reman", "at a price of", "", tables.headline, PRICE_REMAN, number),
    ...report.grades.flatMap((grade, column) => [
      line(`takeback:${grade}`, `Taken back: ${grade}`, "", tables.takeback, column, whole),
      line(`buyback_price:${grade}`, "at a price of", "", tables.buyback_price, column, number),
    ]),
  );
  const [source, row, gap] = report.origins[plan];
  const proof = gap === null ? "No bound is proven for it." : `Proven within ${gap} of the best profit at this saving.`;
  byId("origin").textContent = `Plan ${whole(row + 1)} of ${report.sources[source].file}. ${proof}`;
}

function showShares(plan) {
  const buyers = Object.entries(report.buyers);
  const stack = (row, segment) => {
    const parts = buyers.map(([role, label], buyer) => {
      const share = tables.shares.at(row, segment * buyers.length + buyer);
      const attributes = { class: role, style: `width:${100 * share}%;background:var(--${role})`, title: `${label}: ${percent(share)}` };
      return element("span", attributes, share * byId("shares").clientWidth > 42 ? percent(share, 0) : "");
    });
    return element("div", { class: "stack", role: "img", "aria-label": parts.map((part) => part.title).join(", ") }, ...parts);
  };
  byId("shares").replaceChildren(
    ...report.segments.map(([name, size], segment) =>
      element(
        "div", { class: "segment" },
        element("h3", {}, name, element("small", {}, `${whole(size)} buyers`)),
        element("span", {}, "New only"), stack(BASELINE, segment),
        element("span", {}, "This plan"), stack(plan, segment),
      ),
    ),
  );
  const shares = [...tables.shares.row(plan), ...tables.shares.row(BASELINE)];
  const present = buyers.filter((_, buyer) => shares.some((share, at) => at % buyers.length === buyer && share > 0));
  byId("share-legend").replaceChildren(
    ...present.map(([role, label]) => element("span", {}, element("i", { style: `background:var(--${role})` }), label)),
  );
  byId("cannibalisation").textContent = `${report.cannibalisation[plan]} The bars are shares of demand at the plan's prices.`;
}

/** A waterfall: each bar starts where the one before it ended. */
function showTerms(name, plan, title, column, format) {
  const amounts = tables[`${name}_terms`].row(plan);
  const ends = amounts.map((_, index) => sum(amounts.slice(0, index + 1)));
  const low = Math.min(0, ...ends);
  const span = Math.max(0, ...ends) - low || 1;
  const bar = (from, to, role) => barCell((Math.min(from, to) - low) / span, Math.abs(to - from) / span, role);
  const rows = report.terms[name].map((label, index) => {
    const amount = amounts[index];
    const role = amount > 0 ? "gain" : amount < 0 ? "burden" : "grid";
    return rowOf(label, bar(ends[index] - amount, ends[index], role), numberCell(amount, format));
  });
  const total = headline(plan, column);
  byId(`${name}-terms`).replaceChildren(
    element("tbody", {}, ...rows),
    element("tfoot", {}, rowOf(title, bar(0, total, "ink"), numberCell(total, format))),
  );
}

function showPlan(plan) {
  showHeadline(plan);
  showShares(plan);
  showTerms("profit", plan, "Profit", PROFIT, money);
  showTerms("saving", plan, "Saving", SAVING, impact);
}
