// A saving target, as people type it.

const TYPED_AMOUNT = /^([+-]?(?:[1-9]\d{0,2}(?:[, ]\d{3})+|\d*)(?:\.\d*)?(?:e[+-]?\d+)?)\s*(.*)$/i;

/** The target in the scenario's unit, and how it was read if that needs saying. Nothing is guessed: the target may be NaN. */
function readTarget(text) {
  const [, digits, suffix] = TYPED_AMOUNT.exec(text.trim().replace("−", "-"));
  const amount = /\d/.test(digits) ? Number(digits.replace(/[, ]/g, "")) : NaN;
  const { unit } = report.impact;
  const [base, baseName] = TODAY === null ? [savingOf(BEST), "the most profitable plan"] : [savingOf(TODAY), "today"];
  const read = (target, as) => ({ target, note: `Read as ${as}: ${impact(target)} ${unit}.` });
  if (Number.isFinite(amount)) {
    if (["", unit, unit.split(" ")[0]].some((known) => known.toLowerCase() === suffix.toLowerCase())) return { target: amount, note: "" };
    if (report.marginal.unit === "tonne" && /^(t|tonnes?)$/.test(suffix)) return read(amount * report.marginal.size, "tonnes");
    if (suffix === "%" && base > 0) return read(base * (1 + amount / 100), `${digits}% more saving than ${baseName}`);
  }
  const orShare = base > 0 ? `, or 20% for a fifth more than ${baseName}` : "";
  const example = impact(savingOf(report.efficient.at(-1)));
  return { target: NaN, note: `“${text.trim()}” is not understood, so the plan stays. Type an amount of ${unit}, such as ${example}${orShare}.` };
}
