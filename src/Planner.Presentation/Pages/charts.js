// Draws the queued charts, in the text colour of the page around them unless a chart has chosen its own.
(() => {
  const draw = ([id, figure], tries = 50) => {
    const element = document.getElementById(id);
    if (!element) {
      // Some notebook front ends run an output's script before they attach the output.
      if (tries > 0) setTimeout(() => draw([id, figure], tries - 1), 100);
      return;
    }
    const layout = figure.layout;
    if (!layout.font?.color && !layout.template) {
      layout.font = { ...layout.font, color: getComputedStyle(element).color };
      element.dataset.themed = "true";
    }
    element.textContent = "";
    window.Plotly.newPlot(element, figure.data, layout, figure.config);
  };

  const recolour = () => {
    for (const element of document.querySelectorAll(".planner-chart[data-themed]")) {
      const color = getComputedStyle(element).color;
      if (element.layout.font.color !== color) window.Plotly.relayout(element, { "font.color": color });
    }
  };

  window.plannerDraw = () => (window.plannerCharts ??= []).splice(0).forEach((chart) => draw(chart));
  window.plannerDraw();
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", recolour);
  new MutationObserver(recolour).observe(document.body, { attributes: true });
})();
