// The chosen plan: its headline figures, market shares and breakdowns.

// With more rows than this, the offers and grades that neither plan uses are left out.
const SHORT_HEADLINE = 24;

function showHeadline(plan) {
  const isUsed = ({ shown_with: key }) => !key || report.headline.length <= SHORT_HEADLINE || headline(plan, key) || headline(BASELINE, key);
  const rows = report.headline.filter(isUsed).map(({ key, label, note, format: kind }) => {
    const [ours, baseline, format] = [headline(plan, key), headline(BASELINE, key), FORMATS[kind]];
    const title = element("th", { scope: "row" }, label, " ", element("small", {}, note));
    const cells = [numberCell(ours, format), numberCell(baseline, format), numberCell(ours - baseline, signed(format))];
    return element("tr", { "data-column": key, class: kind }, title, ...cells);
  });
  byId("headline").tBodies[0].replaceChildren(...rows);
  for (const [id, texts] of Object.entries(report.texts)) {
    if (byId(id)) byId(id).textContent = texts[plan];
  }
  byId("warning").hidden = !report.texts.warning[plan];
}

function showShares(plan, market) {
  const { buyers, segments } = report.markets[market];
  const sharesOf = (row, segment) => buyers.map((_, buyer) => tables.shares.at(row, segment.column + buyer));
  const width = byId("shares").clientWidth;
  const stack = (shares) => {
    const parts = buyers.map(({ label, colour: color, ours }, buyer) => {
      const share = shares[buyer];
      const attributes = { class: ours ? "ours" : "", style: `width:${100 * share}%;background:${color}`, title: `${label}: ${percent(share)}` };
      return element("span", attributes, share * width > 42 ? percent(share, 0) : "");
    });
    return element("div", { class: "stack", role: "img", "aria-label": parts.map((part) => part.title).join(", ") }, ...parts);
  };
  byId("shares").replaceChildren(
    ...segments.map((segment) =>
      element(
        "div", { class: "segment" },
        element("h3", {}, segment.name, element("small", {}, `${whole(segment.size)} buyers`)),
        element("span", {}, report.baseline.label), stack(sharesOf(BASELINE, segment)),
        element("span", {}, "This plan"), stack(sharesOf(plan, segment)),
      ),
    ),
  );
  const stacks = segments.flatMap((segment) => [sharesOf(plan, segment), sharesOf(BASELINE, segment)]);
  const present = buyers.filter((_, buyer) => stacks.some((shares) => shares[buyer] > 0));
  byId("share-legend").replaceChildren(
    ...present.map(({ label, colour: color }) => element("span", {}, element("i", { style: `background:${color}` }), label)),
  );
}

/** A waterfall: each bar starts where the one before it ended. */
function showTerms(name, plan, title, format) {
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
  const total = headline(plan, name);
  byId(`${name}-terms`).replaceChildren(
    element("tbody", {}, ...rows),
    element("tfoot", {}, rowOf(title, bar(0, total, "ink"), numberCell(total, format))),
  );
}

function showPlan(plan, market) {
  showHeadline(plan);
  if (report.markets.length) showShares(plan, market);
  showTerms("profit", plan, "Profit", money);
  showTerms("saving", plan, "Saving", impact);
}
