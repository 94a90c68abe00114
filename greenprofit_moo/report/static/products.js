// A catalogue's products: the list to search and sort, and what belongs to the chosen one.

const MOST_LISTED = 100;
const productOrder = { by: "profit", sign: -1 };

/** A catalogue without a chosen product is shown in sums. */
const isOverview = ({ product }) => report.is_catalogue && product === null;

/** The places of the group's names that the choice shows. */
function shownIn(group, { product }) {
  const { order, owners } = report.groups[group];
  return product === null ? order : order.filter((index) => owners[index] === product);
}

/** In an overview, one sum stands for all of a group's names, or for each kind of offer. */
function sumsIn(group) {
  const { order, rebuilt } = report.groups[group];
  const sums = rebuilt
    ? [["New", "front", order.filter((offer) => !rebuilt[offer])], ["Remanufactured", "green", order.filter((offer) => rebuilt[offer])]]
    : [["All products", "front", order]];
  return sums.map(([label, role, places]) => ({ label, color: colour(role), group, places })).filter(({ places }) => places.length);
}

const marketsOf = (product) => [...report.markets.keys()].filter((market) => !report.is_catalogue || report.markets[market].product === product);
const productFigure = (key, plan, product) => tables[`product_${key}`].at(plan, product);

let wordsOfProducts;

/** Those in which each word occurs: in the name, or in that of an offer, grade, operation or item, or in a part number. */
function productsFound(text) {
  if (!wordsOfProducts) {
    const words = report.products.map((name) => [name]);
    for (const { owners = [], names, part_numbers: numbers } of Object.values(report.groups)) {
      owners.forEach((product, index) => words[product].push(names[index], numbers[index] ?? ""));
    }
    wordsOfProducts = words.map((each) => (each.length > 1 ? each.join("\n").toLowerCase() : null));
  }
  const asked = text.toLowerCase().split(/\s+/);
  return [...report.products.keys()].filter((product) => asked.every((word) => wordsOfProducts[product]?.includes(word)));
}

function productColumns({ plan, against }) {
  const column = (key, title, format) => ({ key, title, format, of: (product) => productFigure(key, plan, product) });
  const change = {
    key: "change", title: `Against ${referenceName(against).toLowerCase()}`, format: signed(money),
    of: (product) => productFigure("profit", plan, product) - productFigure("profit", against, product),
  };
  const isSure = against !== TODAY || isGainSure(plan);
  const kinds = report.groups.units.rebuilt;
  return [
    column("profit", `Profit, ${report.money.unit}`, money),
    isSure && against !== plan && change,
    column("saving", `Saving, ${report.impact.unit}`, impact),
    kinds.includes(false) && column("new", "New sold", whole),
    kinds.includes(true) && column("rebuilt", "Rebuilt sold", whole),
    report.groups.takeback.names.length && column("takeback", "Taken back", whole),
  ].filter(Boolean);
}

function sortedProducts(columns, text) {
  const { by, sign } = productOrder;
  const sorting = columns.find(({ key }) => key === by);
  const names = new Intl.Collator("en", { numeric: true });
  const compare = sorting ? (a, b) => sorting.of(a) - sorting.of(b) : (a, b) => names.compare(report.products[a], report.products[b]);
  // What was typed in full comes first, and what is shared last.
  const rank = (product) => (report.products[product].toLowerCase() === text.toLowerCase() ? -1 : Number(product === report.products.length - 1));
  return productsFound(text).sort((a, b) => rank(a) - rank(b) || sign * compare(a, b));
}

function showProducts(choice, onPick) {
  if (!report.is_catalogue) return;
  const [search, columns] = [byId("product-search"), productColumns(choice)];
  const found = sortedProducts(columns, search.value.trim());
  const heading = ({ key, title }, kind) => {
    const button = element("button", { type: "button", id: `sort-by-${key}` }, title);
    button.onclick = () => {
      Object.assign(productOrder, { by: key, sign: productOrder.by === key ? -productOrder.sign : key === "name" ? 1 : -1 });
      showProducts(choice, onPick);
      byId(button.id).focus();
    };
    const sort = productOrder.by !== key ? "none" : productOrder.sign > 0 ? "ascending" : "descending";
    return element("th", { scope: "col", class: kind, "aria-sort": sort }, button);
  };
  const rows = found.slice(0, MOST_LISTED).map((product) => {
    const row = rowOf(element("button", { type: "button" }, report.products[product]), ...columns.map(({ of, format }) => numberCell(of(product), format)));
    row.setAttribute("aria-current", product === choice.product);
    row.onclick = () => onPick(product);
    return row;
  });
  const header = element("tr", {}, heading({ key: "name", title: "Product" }, ""), ...columns.map((column) => heading(column, "number")));
  byId("product-list").replaceChildren(element("thead", {}, header), element("tbody", {}, ...rows));
  const more = `The first ${MOST_LISTED} are listed. Search or sort to reach the others; the plan's download has all.`;
  say(byId("product-count"), found.length > MOST_LISTED ? more : found.length ? "" : "No product matches.");
  search.oninput = () => showProducts(choice, onPick);
  search.onkeydown = ({ key }) => key === "Enter" && found.length && onPick(found[0]);
}

/** What is not the product's own gives way to it. */
function showProduct(choice) {
  if (!report.is_catalogue) return;
  const { plan, product } = choice;
  for (const part of document.querySelectorAll(".whole-business")) part.hidden = product !== null;
  byId("product").hidden = product === null;
  byId("products").classList.toggle("screen", product !== null);
  if (product === null) return;
  byId("product-name").textContent = `${report.products[product]}, in plan ${report.origins[plan]}`;
  const totals = report.headline.slice(0, 2).map((row) => ({ ...row, of: (one) => productFigure(row.key, one, product) }));
  const trades = report.headline.filter(({ group, place }) => group && report.groups[group].owners[place] === product);
  showComparison("product-headline", [...totals, ...trades], choice);
}
