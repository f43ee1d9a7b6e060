"use strict";
const network = document.querySelector("#network");
const main = document.querySelector("main");
const body = network.querySelector("tbody");
const rows = [...body.rows];
const stations = new Map([...main.children].map((part) => [part.dataset.station, part]));
let tableScroll = 0;

function wanted() {
  try {
    return stations.get(decodeURIComponent(location.hash.slice(1)));
  } catch {
    return undefined;
  }
}

// The address names the station that is shown, so it can be bookmarked and Back works.
function show() {
  const part = wanted();
  if (!network.hidden) tableScroll = scrollY;
  main.querySelector(".opened")?.remove();
  if (part?.tagName === "SCRIPT") {
    main.insertAdjacentHTML("beforeend", `<div class="opened">${part.text}</div>`);
  }
  for (const other of stations.values()) other.hidden = Boolean(part) && other !== part;
  network.hidden = Boolean(part);
  document.querySelector("nav").hidden = !part;
  scrollTo(0, part ? 0 : tableScroll);
}

// Null for a cell with nothing in it, which sorts last in both directions.
function valueOf(row, column, isText) {
  const cell = row.cells[column];
  if (!cell || cell.colSpan > 1) return null;
  if (cell.dataset.value) return Number(cell.dataset.value);
  if (isText) return cell.textContent || null;
  const number = parseFloat(cell.textContent.replace("−", "-"));
  return Number.isNaN(number) ? null : number;
}

function sortBy(heading) {
  const way = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", way > 0 ? "ascending" : "descending");
  const isText = heading.classList.contains("text");
  const collator = new Intl.Collator("en", { numeric: true });
  const keyed = rows.map((row) => [valueOf(row, heading.cellIndex, isText), row]);
  keyed.sort(([a], [b]) => {
    if (a === null || b === null) return (a === null) - (b === null);
    return way * (typeof a === "number" ? a - b : collator.compare(a, b));
  });
  body.replaceChildren(...keyed.map(([, row]) => row));
}

for (const heading of network.querySelectorAll("thead th")) {
  heading.addEventListener("click", () => sortBy(heading));
}
document.querySelector("#filter").addEventListener("input", ({ target }) => {
  const text = target.value.trim().toLowerCase();
  for (const row of rows) {
    row.hidden = ![...row.cells].slice(0, 3).some((c) => c.textContent.toLowerCase().includes(text));
  }
});
addEventListener("hashchange", show);
show();
