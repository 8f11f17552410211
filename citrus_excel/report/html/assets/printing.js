"use strict";
// A calendar is too wide for paper, so the chosen run's tables get copies with a few periods each.
const prepareForPrinting = () => {
  const [NAME_AND_TOTAL, MOST_PERIODS] = [2, 15];
  for (const table of document.querySelectorAll("[data-run]:not([hidden]) .scroll:not(.on-screen) > .calendar")) {
    const periods = table.tHead.rows[1].cells.length - NAME_AND_TOTAL;
    const each = Math.ceil(periods / Math.ceil(periods / MOST_PERIODS));
    if (periods <= MOST_PERIODS) continue;
    const copies = Object.assign(document.createElement("div"), { className: "on-paper" });
    for (let first = 0; first < periods; first += each) {
      const copy = copies.appendChild(table.cloneNode(true));
      const [title, ...rows] = copy.rows;
      for (const row of rows) {
        const cells = [...row.cells].slice(NAME_AND_TOTAL);
        for (const cell of [...cells.slice(0, first), ...cells.slice(first + each)]) cell.remove();
      }
      title.cells[0].colSpan = rows[0].cells.length;
    }
    table.parentNode.classList.add("on-screen");
    table.parentNode.after(copies);
  }
};
