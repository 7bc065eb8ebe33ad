// A header sorts its table, a box filters a long one, and a row that names a build finds it on the diagram.
for (const table of document.querySelectorAll("main > .planner > table")) {
  const [headers, body] = [[...table.tHead.rows[0].cells], table.tBodies[0]];
  const activate = (element, action) => {
    element.tabIndex = 0;
    element.addEventListener("click", action);
    element.addEventListener("keydown", (event) => event.key === "Enter" && action());
  };

  const sort = (header, column) => {
    const sign = header.ariaSort === "ascending" ? -1 : 1;
    const text = (row) => row.cells[column].textContent;
    const value = (row) => Number(text(row).replaceAll(",", "").replace("−", "-").replace("∞", "Infinity"));
    const order = header.matches(".number")
      ? (a, b) => value(a) - value(b)
      : (a, b) => text(a).localeCompare(text(b), "en", { numeric: true });
    // Blank cells go last either way.
    body.append(...[...body.rows].sort((a, b) => !text(a) - !text(b) || sign * order(a, b)));
    headers.forEach((each) => (each.ariaSort = each !== header ? null : sign > 0 ? "ascending" : "descending"));
  };
  if (body.rows.length > 1) headers.forEach((header, column) => activate(header, () => sort(header, column)));

  if (body.rows.length > 10) {
    const box = Object.assign(document.createElement("input"), { type: "search", placeholder: "Filter the rows" });
    box.ariaLabel = box.placeholder;
    box.addEventListener("input", () => {
      const words = box.value.toLowerCase().split(/\s+/);
      for (const row of body.rows) {
        const text = [...row.cells].map((cell) => cell.textContent.toLowerCase()).join(" ");
        row.hidden = !words.every((word) => text.includes(word));
      }
    });
    table.before(box);
  }

  const [kind, name] = ["kind", "element"].map((title) => headers.findIndex((each) => each.textContent === title));
  const find = (row) => {
    const chart = [...document.querySelectorAll(".planner-chart")].find((each) => each.layout?.meta?.length);
    const site = chart?.layout.meta.find(([a, b]) => a === row.cells[kind].textContent && b === row.cells[name].textContent);
    if (!site) return;
    const [, , text, x, y] = site;
    document.querySelectorAll("tr.chosen").forEach((each) => each.classList.remove("chosen"));
    row.classList.add("chosen");
    const style = { arrowcolor: "#1f83c8", arrowwidth: 2.5, arrowhead: 2, bgcolor: "#1f83c8", borderpad: 4 };
    window.Plotly.relayout(chart, { annotations: [{ text, x, y, ax: 45, ay: -50, font: { color: "#fff" }, ...style }] });
    chart.scrollIntoView({ block: "center" });
  };
  if (kind >= 0 && name >= 0) [...body.rows].forEach((row) => activate(row, () => find(row)));
}
