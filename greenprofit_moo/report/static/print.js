// Tables on paper. One that is too wide is printed in parts, each with the first column and some of the others.

const [PRINT_WIDTH, ROOM_FOR_TEXT] = [680, 120];
let printing = false;
/** A page that draws itself replaces this. */
let redrawForPrint = () => {};

/** With the columns at these places. A row of one cell is a heading. */
function partOf(table, places) {
  const part = table.cloneNode();
  part.removeAttribute("id");
  for (const section of table.children) {
    const copy = part.appendChild(section.cloneNode());
    for (const row of section.rows) {
      const cells = (row.cells.length > 1 ? places : [0]).map((place) => row.cells[place].cloneNode(true));
      if (row.cells.length === 1) cells[0].colSpan = places.length;
      copy.appendChild(row.cloneNode()).append(...cells);
    }
  }
  return part;
}

/** No script runs once the page is laid out for paper, so a copy in the same type is measured. */
function widthsOnPaper(table) {
  const paper = document.body.appendChild(Object.assign(document.createElement("div"), { className: "paper" }));
  const copy = paper.appendChild(partOf(table, [...Array(table.rows[0].cells.length).keys()]));
  const [least, most] = ["min-content", "max-content"].map((width) => {
    copy.style.width = width;
    return [...copy.rows[0].cells].map((cell) => cell.offsetWidth + 1);
  });
  const isText = [...copy.rows[0].cells].map((cell) => !cell.matches(".number"));
  paper.remove();
  return least.map((width, place) => (isText[place] ? Math.max(width, Math.min(most[place], ROOM_FOR_TEXT)) : width));
}

function printInParts(table) {
  const widths = widthsOnPaper(table);
  const cut = (most) => {
    const parts = [];
    for (let place = 1, room = 0; place < widths.length; room -= widths[place++]) {
      if (widths[place] > room || parts.at(-1).length > most) {
        parts.push([0]);
        room = PRINT_WIDTH - widths[0];
      }
      parts.at(-1).push(place);
    }
    return parts;
  };
  const count = cut(Infinity).length;
  if (count < 2) return;
  const parts = cut(Math.ceil((widths.length - 1) / count)).map((places) => partOf(table, places));
  for (const part of parts) part.classList.add("part");
  table.classList.add("in-parts");
  table.after(...parts);
}

let openedForPrint = [];
addEventListener("beforeprint", () => {
  printing = true;
  // Long lists of items and operations are printed only if the reader has opened them.
  openedForPrint = [...document.querySelectorAll("details:not([open])")].filter((part) => part.querySelectorAll("tr").length < 25);
  for (const part of openedForPrint) part.open = true;
  redrawForPrint();
  for (const table of document.querySelectorAll(".scroll > table:has(thead):not(.part, .in-parts)")) {
    if (!table.closest("details:not([open]), [hidden]")) printInParts(table);
  }
});
addEventListener("afterprint", () => {
  printing = false;
  for (const part of openedForPrint) part.open = false;
  for (const part of document.querySelectorAll("table.part")) part.remove();
  for (const table of document.querySelectorAll(".in-parts")) table.classList.remove("in-parts");
  redrawForPrint();
});
