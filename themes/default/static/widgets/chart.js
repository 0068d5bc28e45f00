// Draws the table inside the element as bars or as a line, in the page's colours.
import "../vendor/chart.js";
import { element } from "../core/dom.js";

const MOST_LABEL = 22;

/** A canvas knows neither custom properties nor `light-dark()`. */
function colourOf(node, colour) {
  const probe = node.appendChild(element("span"));
  probe.style.color = colour;
  const { color } = getComputedStyle(probe);
  probe.remove();
  return color;
}

function draw(node, canvas) {
  const { type, currency, ranking } = node.dataset;
  const rows = [...node.querySelectorAll("tr")];
  const labels = rows.map((row) => row.cells[0].textContent);
  const [strong, soft, line, muted] = [
    "var(--link)",
    "color-mix(in srgb, var(--link) 10%, transparent)",
    "var(--line)",
    "var(--muted)",
  ].map((colour) => colourOf(node, colour));
  const data = rows.map(({ dataset }) => (dataset.value === "" ? null : Number(dataset.value)));
  const short = new Intl.NumberFormat(document.documentElement.lang, {
    notation: "compact",
    maximumSignificantDigits: 3,
    ...(currency && { style: "currency", currency }),
  });
  const cut = (index) =>
    labels[index].length > MOST_LABEL ? `${labels[index].slice(0, MOST_LABEL - 1)}…` : labels[index];
  const isSideways = ranking !== undefined;
  const amounts = {
    beginAtZero: true,
    border: { display: false },
    grid: { color: line, drawTicks: false },
    ticks: {
      color: muted,
      padding: 8,
      maxTicksLimit: 5,
      callback: short.format,
      precision: data.every(Number.isInteger) ? 0 : undefined,
    },
  };
  const names = {
    border: { color: line },
    grid: { display: false },
    ticks: { color: muted, maxRotation: 0, autoSkip: !isSideways, autoSkipPadding: 16, callback: cut },
  };
  const look =
    type === "line"
      ? {
          borderColor: strong,
          backgroundColor: soft,
          pointBackgroundColor: strong,
          borderWidth: 2,
          pointRadius: data.length > 31 ? 0 : 2,
          fill: true,
          cubicInterpolationMode: "monotone",
        }
      : { backgroundColor: strong, borderRadius: 3, maxBarThickness: isSideways ? 14 : 32 };
  if (isSideways) node.style.minHeight = `${data.length * 20 + 40}px`;
  globalThis.Chart.defaults.font.family = getComputedStyle(node).fontFamily;
  return new globalThis.Chart(canvas, {
    type,
    data: { labels, datasets: [{ data, ...look }] },
    options: {
      animation: false,
      maintainAspectRatio: false,
      indexAxis: isSideways ? "y" : "x",
      interaction: { mode: "index", intersect: false, axis: isSideways ? "y" : "x" },
      scales: isSideways ? { x: amounts, y: names } : { x: names, y: amounts },
      plugins: {
        legend: { display: false },
        tooltip: {
          displayColors: false,
          callbacks: { label: ({ dataIndex }) => rows[dataIndex].cells[1].textContent },
        },
      },
    },
  });
}

export default function chart(node) {
  const canvas = element("canvas", { ariaHidden: "true" });
  node.append(element("div", {}, canvas));
  let drawn = draw(node, canvas);
  const redraw = () => {
    drawn.destroy();
    drawn = draw(node, canvas);
  };
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redraw);
  document.addEventListener("festi:scheme", redraw);
}
