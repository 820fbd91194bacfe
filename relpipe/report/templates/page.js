// Sorting and search. The page is complete without them.
(() => {
  const collator = new Intl.Collator(document.documentElement.lang, { numeric: true });
  const keyOf = (cell) => (cell.dataset.order === undefined ? cell.textContent.trim() : Number(cell.dataset.order));
  const isBlank = (key) => key === "" || key === "—";

  function sortBy(table, header) {
    const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    const rows = [...table.tBodies[0].rows].map((row) => [keyOf(row.cells[header.cellIndex]), row]);
    rows.sort(([a], [b]) => {
      if (isBlank(a) || isBlank(b)) return isBlank(a) - isBlank(b);
      return sign * (typeof a === "number" && typeof b === "number" ? a - b : collator.compare(a, b));
    });
    table.tBodies[0].append(...rows.map(([, row]) => row));
    for (const other of header.parentNode.cells) other.removeAttribute("aria-sort");
    header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  }

  for (const header of document.querySelectorAll("table[data-sortable] th")) {
    // Not a <button>: a header that holds one is not repeated on each printed page.
    const button = Object.assign(document.createElement("span"), { role: "button", tabIndex: 0 });
    button.append(...header.childNodes);
    button.addEventListener("click", () => sortBy(header.closest("table"), header));
    button.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      button.click();
    });
    header.append(button);
  }

  const search = document.getElementById("search");
  if (search) {
    const rows = [...document.getElementById("lots").tBodies[0].rows];
    search.hidden = false;
    search.addEventListener("input", () => {
      const words = search.value.toLowerCase().split(/\s+/);
      for (const row of rows) row.hidden = !words.every((word) => row.textContent.toLowerCase().includes(word));
      document.getElementById("no-match").hidden = rows.some((row) => !row.hidden);
    });
  }

  // A kept revision is the issued file, byte for byte, two folders further down.
  const superseded = document.getElementById("superseded");
  if (superseded && /\/revisions\/\d+\/(index\.html)?$/.test(location.pathname)) {
    superseded.hidden = false;
    for (const link of document.querySelectorAll("a[data-outside]")) link.href = "../../" + link.getAttribute("href");
  }
})();
