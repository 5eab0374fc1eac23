// Draws each [data-chart] from the numbers inside it. assets.py puts WORDING before this file.

const words = WORDING[document.documentElement.lang];
const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
const DAY = 24 * 60 * 60 * 1000;

function axis(more) {
  const lines = { gridcolor: colour("rule"), zerolinecolor: colour("bar") };
  return { fixedrange: true, automargin: true, ticklabelstandoff: 3, ...lines, ...more };
}

// Plotly hides or cuts a label at the edge, so the ticks are chosen here, and the margins hold half a label.
const HALF_A_LABEL = 32;

function timeAxis(first, last, width) {
  const [start, end] = [first, last].map((day) => Number(new Date(day)));
  const margin = (end - start) / 60;
  const [from, to] = [start - margin, end + margin];
  const year = new Date(from).getUTCFullYear();
  const months = Array.from({ length: (to - from) / (28 * DAY) + 13 }, (_, month) => Date.UTC(year, month));
  const every = (step) => months.filter((time, month) => month % step === 0 && time > from + DAY && time <= to + DAY);
  const iso = (time) => new Date(time).toISOString().slice(0, 10);
  const marks = { ticks: "outside", tickcolor: colour("bar") };
  const shared = { type: "date", range: [from, to], showgrid: false, hoverformat: "%-d %b %Y", tickangle: 0 };
  const pixels = (span) => (width * span) / (to - from);
  if (end - start < 800 * DAY) {
    const step = [1, 2, 3, 6].find((each) => pixels(each * 30 * DAY) > 2.3 * HALF_A_LABEL) ?? 12;
    // Figures are of a month's end, so its label stands there.
    const ends = every(step).map((time) => iso(time - DAY));
    return axis({ ...shared, ...marks, tickvals: ends, tickformat: "%b %Y" });
  }
  // A year's label stands in its middle, so that December's figure is not read as the next year's.
  const [firstYear, lastYear] = [start, end].map((time) => new Date(time).getUTCFullYear());
  const middle = (year) => Math.min(Math.max(Date.UTC(year, 6), start), to - DAY);
  const labelled = [middle(lastYear)];
  for (let each = lastYear - 1; each >= firstYear; each--) {
    if (pixels(labelled[0] - middle(each)) > HALF_A_LABEL) labelled.unshift(middle(each));
  }
  const minor = { ...marks, ticklen: 5, tickvals: every(12).map(iso) };
  return axis({ ...shared, tickvals: labelled.map(iso), tickformat: "%Y", minor, ticklabelstandoff: 6 });
}

// Plotly's own fill would bridge a gap.
function shadingUnder(x, values) {
  const corners = values.flatMap((value, place) => {
    if (value === null) return [];
    const before = (values[place - 1] ?? null) === null ? [[x[place], 0]] : [];
    const after = (values[place + 1] ?? null) === null ? [[x[place], 0], [null, null]] : [];
    return [...before, [x[place], value], ...after];
  });
  return {
    x: corners.map(([day]) => day), y: corners.map(([, value]) => value), mode: "none",
    fill: "toself", fillcolor: `${colour("link")}18`, hoverinfo: "skip", showlegend: false,
  };
}

function notationLane([letter, meaning, isDistress], notations) {
  const spells = notations.filter(([each]) => each === letter);
  const tone = colour(isDistress ? "distress" : "bar");
  return {
    x: spells.flatMap(([, first, last]) => [first, last, null]),
    y: spells.flatMap(() => [letter, letter, letter]),
    yaxis: "y2",
    mode: "lines+markers",
    line: { color: tone, width: 8 },
    marker: { symbol: "line-ns", size: 5.6, line: { color: tone, width: 2 } }, // so that one day shows
    showlegend: false,
    hovertemplate: `%{x}<br>${letter}: ${meaning}<extra></extra>`,
  };
}

function probabilityLine(points, published) {
  // The reconstructed line runs on to the published point beside it, so that the two join.
  const isOwn = (point) => point?.[2] === Number(published);
  const isDrawn = (place) => isOwn(points[place]) || (!published && (isOwn(points[place - 1]) || isOwn(points[place + 1])));
  return {
    name: published ? words.published : words.reconstructed,
    x: points.map(([day]) => day),
    y: points.map(([, probability], place) => (isDrawn(place) ? probability : null)),
    mode: "lines+markers",
    line: { color: colour("ink"), width: published ? 2 : 1.5, dash: published ? "solid" : "dot" },
    marker: { size: 7, color: colour(published ? "ink" : "paper"), line: { color: colour("ink"), width: 1.5 } },
    cliponaxis: false,
    showlegend: points.some((point) => isOwn(point) && point[1] !== null),
    hovertemplate: "%{x}<br>%{y:.1%}<extra></extra>",
  };
}

const CHARTS = {
  probability({ points, tiers, distress, notations, lanes, to }, width) {
    const days = [...points.map(([day]) => day), ...distress.flat(), ...notations.map(([, first]) => first)];
    const first = Math.min(...days.map((day) => new Date(day)), new Date(to) - 365 * DAY);
    const hasForecast = points.some(([, probability]) => probability !== null);
    const levels = hasForecast ? tiers : [];
    const top = Math.min(1.15 * Math.max(0.18, ...points.map(([, probability]) => probability)), 1);
    const plotHeight = hasForecast ? 210 : distress.length ? 40 : 4;
    const lanesHeight = 20 * lanes.length;
    const split = lanesHeight / (plotHeight + lanesHeight);
    const shading = {
      name: words.distress,
      x: distress.flatMap(([start, end]) => [start, start, end, end, null]),
      y: distress.flatMap(() => [0, top, top, 0, null]),
      mode: "lines",
      line: { width: 0.5, color: `${colour("distress")}55` },
      fill: "toself",
      fillcolor: `${colour("distress")}22`,
      hoverinfo: "skip",
      showlegend: distress.length > 0,
    };
    const layout = {
      height: plotHeight + lanesHeight + 60,
      minreducedheight: 2, // or a low chart leaves no room for its labels
      showlegend: true,
      xaxis: { ...timeAxis(first, to, width - 125), anchor: lanesHeight ? "y2" : "y" },
      yaxis: axis({
        range: [0, top], domain: [split && split + 0.03, 1], tickformat: ".0%", showgrid: false, visible: hasForecast,
      }),
      yaxis2: axis({
        type: "category", categoryarray: lanes.map(([letter]) => letter), dtick: 1,
        range: [lanes.length - 0.4, -0.6], domain: [0, split || 0.01],
      }),
      shapes: levels.map(([level]) => ({
        type: "line", xref: "paper", x0: 0, x1: 1, y0: level, y1: level, layer: "below",
        line: { color: colour("bar"), width: 1, dash: "4px,4px" },
      })),
      annotations: levels.map(([level, name]) => ({
        text: name, xref: "paper", x: 1, y: level, xanchor: "left", showarrow: false, font: { size: 11 },
      })),
      margin: { l: HALF_A_LABEL, r: hasForecast ? 80 : HALF_A_LABEL, t: 30, b: 0 },
    };
    const lines = [false, true].map((published) => probabilityLine(points, published));
    return [[shading, ...lines, ...lanes.map((lane) => notationLane(lane, notations))], layout];
  },

  amounts({ x, y, unit, span }, width) {
    const columns = Object.entries(y);
    const lines = columns.map(([name, values]) => ({
      name: words[name],
      x,
      y: values,
      // Between two gaps, only a marker shows a figure.
      mode: x.length > 40 && !values.includes(null) ? "lines" : "lines+markers",
      marker: name === "net_income_parent_ttm" ? { size: 6, symbol: "circle-open" } : { size: 4 },
      line: name === "total_liabilities" ? { color: colour("quiet"), width: 1.5, dash: "dot" } : { color: colour("link"), width: 2 },
      hovertemplate: `%{x}<br>${words[name]}: %{y:,} (${unit})<extra></extra>`,
    }));
    const shadings = columns.filter(([name]) => name !== "total_liabilities").map(([, values]) => shadingUnder(x, values));
    const yaxis = axis({ rangemode: "tozero", tickformat: ",~f", nticks: 6 });
    const margin = { l: HALF_A_LABEL, r: HALF_A_LABEL, t: 30, b: 0 };
    const xaxis = timeAxis(...span, width - 2 * HALF_A_LABEL - 12);
    return [[...shadings, ...lines], { height: 200, showlegend: lines.length > 1, xaxis, yaxis, margin }];
  },

  calibration({ predicted, observed, rows }) {
    const top = Math.min(1.1 * Math.max(...predicted, ...observed), 1);
    const scale = (text) => axis({ title: { text, font: { size: 12 }, standoff: 8 }, range: [0, top], tickformat: ".0%" });
    const perfect = {
      name: words.perfect, x: [0, top], y: [0, top], mode: "lines", hoverinfo: "skip",
      line: { color: colour("bar"), width: 1, dash: "dash" },
    };
    const measured = {
      name: words.forecast, x: predicted, y: observed, customdata: rows, mode: "lines+markers", cliponaxis: false,
      line: { color: colour("link") },
      hovertemplate: `${words.predicted}: %{x:.1%}<br>${words.observed}: %{y:.1%}<br>n = %{customdata:,}<extra></extra>`,
    };
    return [[perfect, measured], { height: 340, xaxis: scale(words.predicted), yaxis: scale(words.observed) }];
  },
};

const CONFIG = {
  displayModeBar: false,
  responsive: true,
  locale: "page",
  locales: { page: { format: { shortMonths: words.months, decimal: words.decimal, thousands: words.thousands } } },
};

const numbersOf = (chart) => JSON.parse(chart.querySelector("script").textContent);

for (const element of document.querySelectorAll("[data-chart]")) {
  const numbers = numbersOf(element);
  const trio = element.closest(".trio"); // its charts share one span of time
  if (trio) {
    const starts = [...trio.querySelectorAll("[data-chart]")].map((each) => numbersOf(each).x[0]);
    numbers.span = [starts.sort()[0], trio.dataset.to];
  }
  const draw = () => {
    const [traces, layout] = CHARTS[element.dataset.chart](numbers, element.clientWidth);
    const shared = {
      font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: colour("quiet") },
      paper_bgcolor: "rgba(0,0,0,0)",
      plot_bgcolor: "rgba(0,0,0,0)",
      margin: { l: 0, r: 16, t: 30, b: 0 },
      legend: { orientation: "h", x: 0, y: 1.01, yanchor: "bottom", itemclick: false, itemdoubleclick: false },
      hoverlabel: { bgcolor: colour("panel"), bordercolor: colour("rule"), font: { color: colour("ink") } },
      dragmode: false,
    };
    element.style.height = `${layout.height}px`;
    Plotly.react(element, traces, { ...shared, ...layout }, CONFIG);
  };
  draw();
  let width = element.clientWidth;
  window.addEventListener("resize", () => {
    if (width !== element.clientWidth) draw();
    width = element.clientWidth;
  });
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", draw);
}
