"use strict";
// Draws the charts that are in view and not yet drawn. A hidden canvas has no size to draw in.
const drawCharts = (() => {
  const colours = ["#1F5C3F", "#F28C28", "#7FB77E", "#A8440B", "#3E7CB1", "#E6C229", "#7D5BA6", "#9AA5A0"];
  const [green, orange] = colours;
  const red = "#B3261E";
  const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });
  const charts = JSON.parse(document.getElementById("data").textContent).charts;
  const wrapped = (label) => label.match(/\S.{0,17}(?=\s|$)|\S{1,18}/g) ?? [label];

  const draw = (canvas, { labels, series, unit, bars, past }) => {
    const amounts = { stacked: true, title: { display: true, text: unit }, ticks: { callback: compact.format } };
    const names = { stacked: true, grid: { display: false }, ticks: { autoSkip: !bars, maxRotation: 0 } };
    if (bars) names.ticks.callback = (at) => wrapped(labels[at]);
    if (bars === "signed") {
      const lines = Math.max(...labels.map((label) => wrapped(label).length));
      canvas.parentNode.style.height = `${70 + (14 + 16 * lines) * labels.length}px`;
    }
    const colour = (data, at) => {
      if (!bars) return colours[at % colours.length];
      return data.map((amount, bar) => (amount < 0 ? red : bars === "costs" && bar < data.length - 1 ? orange : green));
    };
    const before = past ? [{ label: past[0], data: past[1], backgroundColor: "#CDD4D0" }] : [];
    const datasets = series.map(([label, data], at) => ({ label, data, backgroundColor: colour(data, at) }));
    new Chart(canvas, {
      type: "bar",
      data: { labels, datasets: [...before, ...datasets] },
      options: {
        animation: false,
        locale: "en",
        maintainAspectRatio: false,
        indexAxis: bars ? "y" : "x",
        scales: bars ? { x: amounts, y: names } : { x: names, y: amounts },
        plugins: { legend: { display: before.length + series.length > 1, position: "bottom", labels: { boxWidth: 12 } } },
      },
    });
  };

  return () => {
    for (const canvas of document.querySelectorAll("canvas")) {
      if (!canvas.closest("[hidden]") && !Chart.getChart(canvas)) draw(canvas, charts[canvas.id]);
    }
  };
})();
