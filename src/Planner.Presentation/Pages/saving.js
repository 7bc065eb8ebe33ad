// Saves the figure above a button, on white so that it reads on any slide.
document.addEventListener("click", ({ target }) => {
  if (!target.matches(".save button")) return;
  const { data, layout } = target.closest("section").querySelector(".planner-chart");
  const { format, name } = target.dataset;
  window.Plotly.downloadImage(
    { data, layout: { ...layout, paper_bgcolor: "#fff" } },
    { format, filename: name, width: layout.width, height: layout.height, scale: format === "png" ? 2 : 1 },
  );
});
