// Draws each .chart from the JSON that follows it. Plotly is large, so only pages with charts load it.
(() => {
  const source = document.currentScript.dataset.plotly;
  const config = {
    displaylogo: false,
    showSendToCloud: false,
    modeBarButtons: [["toImage"]],
  };
  let loading;

  function plotly() {
    loading ??= new Promise((resolve, reject) => {
      const script = Object.assign(document.createElement("script"), { src: source });
      script.onload = resolve;
      script.onerror = reject;
      document.head.append(script);
    });
    return loading;
  }

  // A chart follows its box, which changes with the window, on paper, and when a section opens.
  const resizer = new ResizeObserver((entries) => {
    for (const { target } of entries) fit(target);
  });

  function fit(chart) {
    if (chart.layout && chart.clientWidth && chart.clientWidth !== chart.layout.width) {
      Plotly.relayout(chart, { width: chart.clientWidth });
    }
  }

  async function draw() {
    if (!document.querySelector(".chart")) return;
    await plotly();
    for (const chart of document.querySelectorAll(".chart:not(.js-plotly-plot)")) {
      const { data, layout } = JSON.parse(chart.nextElementSibling.textContent);
      // Smaller letters let the legend keep two columns.
      if (chart.clientWidth < 400) layout.font.size = Math.min(layout.font.size, 11);
      if (layout.height) chart.style.height = `${layout.height}px`;
      const size = { width: chart.clientWidth || 600, height: chart.clientHeight || 336 };
      Plotly.newPlot(chart, data, { ...layout, ...size }, config);
      resizer.observe(chart);
    }
  }

  document.addEventListener("DOMContentLoaded", draw);
  document.addEventListener("htmx:afterSettle", draw);
  document.addEventListener("htmx:beforeCleanupElement", ({ target }) => {
    if (!target.matches?.(".js-plotly-plot")) return;
    resizer.unobserve(target);
    Plotly.purge(target);
  });
  matchMedia("print").addEventListener("change", () => {
    document.querySelectorAll(".js-plotly-plot").forEach(fit);
  });
})();
