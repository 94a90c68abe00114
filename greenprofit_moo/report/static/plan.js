// The chosen plan: what is said of it, its headline figures, market shares and breakdowns.

// With more rows than this, the offers and grades that neither plan uses are left out.
const SHORT_HEADLINE = 24;
const PAGE_TITLE = document.title;

const ourOffers = (market) => report.markets[market]?.buyers.filter((buyer) => buyer.ours) ?? [];

const isGainSure = (plan) => money(figureOf(plan, "gain_over_today")) === money(profitOf(plan) - profitOf(TODAY));

function showTexts(plan) {
  for (const node of document.querySelectorAll("[data-text]")) say(node, report.texts[node.dataset.text][plan]);
  for (const node of document.querySelectorAll(".unless-best")) node.hidden = plan === BEST;
  document.title = plan === BEST ? PAGE_TITLE : `${PAGE_TITLE}, plan ${report.origins[plan]}`;
}

const referenceName = (against) => report.references.find(([, row]) => row === against)?.[0] ?? "Best plan";

/** A row is one name's total in a group, one of the plan's figures, or what its own `of` gives. */
function showComparison(id, rows, { plan, against }) {
  const isTraded = (group, place) => [plan, against].some((row) => usedIn(group, row, [place]).length);
  const isUsed = ({ group, place }) => !group || rows.length <= SHORT_HEADLINE || isTraded(group, place);
  const body = rows.filter(isUsed).map(({ key, label, note, format: kind, group, place, of }) => {
    const [ours, theirs] = [plan, against].map(of ?? ((row) => (group ? totalOf(group, row, place) : figureOf(row, key))));
    const format = FORMATS[kind];
    // Today's production may not be the cheapest. Then only a part of the whole gain is sure, and none of a product's.
    const isUnsure = key === "profit" && against === TODAY && !isGainSure(plan);
    const difference = numberCell(isUnsure ? (of ? NaN : figureOf(plan, "gain_over_today")) : ours - theirs, signed(format));
    if (isUnsure && !of) difference.prepend("≥ ");
    const title = element("th", { scope: "row" }, label, " ", element("small", {}, note));
    return element("tr", { "data-column": key, class: kind }, title, numberCell(ours, format), numberCell(theirs, format), difference);
  });
  byId(id).classList.toggle("alone", !report.references.length);
  byId(id).replaceChildren(headerOf("", "This plan", referenceName(against), "Difference"), element("tbody", {}, ...body));
}

function showHeadline(choice) {
  showComparison("headline", report.headline.filter(({ group }) => !(group && report.is_catalogue)), choice);
  showProduct(choice);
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
  const total = figureOf(plan, name);
  byId(`${name}-terms`).replaceChildren(
    element("tbody", {}, ...rows),
    element("tfoot", {}, rowOf(title, bar(0, total, "ink"), numberCell(total, format))),
  );
}

function showPlan(choice) {
  const { plan, market } = choice;
  showTexts(plan);
  showHeadline(choice);
  if (byId("market")) byId("market").hidden = market === null;
  if (market !== null) showShares(plan, market);
  showTerms("profit", plan, "Profit", money);
  showTerms("saving", plan, "Saving", impact);
}
