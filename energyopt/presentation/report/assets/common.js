// What both kinds of report share: the data, numbers as text, tables, and the look of a chart.
"use strict";

const data = JSON.parse(document.getElementById("data").textContent);
const theme = data.theme;
const byId = (id) => document.getElementById(id);
const distinct = (values) => [...new Set(values)];
const largest = (values) => values.reduce((most, value) => Math.max(most, value), 0);

/** An element whose text children stay text. */
function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Plotly reads tags and templates in its labels, so users' text goes through this first. */
const plain = (text) => String(text).replace(/[&<>%]/g, (mark) => `&#${mark.charCodeAt(0)};`);

function formatted(value) {
  if (typeof value !== "number") return String(value ?? "");
  if (value > 1e-9 && value < 1e-4) return value.toExponential(1);
  const digits = Math.abs(value) >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 4 };
  return (Math.abs(value) < 1e-9 ? 0 : value).toLocaleString("en-US", digits);
}

const faded = (colour, opacity) => colour + Math.round(255 * opacity).toString(16).padStart(2, "0");

/** A column's cells as text. Its numbers share the decimals that the largest needs, unless `isExact`. */
function cellsOf(values, isExact) {
  const numbers = values.filter((value) => typeof value === "number");
  const digits = numbers.every(Number.isInteger) ? 0 : Math.min(9, 3 - Math.floor(Math.log10(largest(numbers.map(Math.abs)))));
  const decimals = Math.max(0, digits);
  const style = new Intl.NumberFormat("en-US", { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
  return values.map((value) => {
    if (isExact || typeof value !== "number") return formatted(value);
    return value > 0 && value < 0.5 / 10 ** decimals ? `< ${style.format(10 ** -decimals)}` : style.format(value);
  });
}

/** Columns are {title, value(row)}, and may have unit, style(row), isNumber and isExact. */
function table(columns, rows, decorate = () => {}) {
  const cells = columns.map((column) => cellsOf(rows.map(column.value), column.isExact));
  const kinds = columns.map(({ value, isNumber }) => (!isNumber && rows.some((row) => typeof value(row) === "string") ? "text" : ""));
  const headings = columns.map(({ title, unit }, place) =>
    element("th", { className: kinds[place] }, title, element("small", {}, unit ?? "")));
  const lines = rows.map((row, number) => {
    const line = element("tr", {}, ...columns.map((column, place) => {
      const text = cells[place][number];
      return element("td", { className: kinds[place] + (text.length > 60 ? " long" : ""), style: column.style?.(row) ?? "" }, text);
    }));
    decorate(line, row);
    return line;
  });
  return element("table", {}, element("thead", {}, element("tr", {}, ...headings)), element("tbody", {}, ...lines));
}

function axis(title, more = {}) {
  return {
    title: { text: plain(title), standoff: 10, font: { size: 12.5, color: theme.muted } },
    automargin: true,
    ticklabelstandoff: 5,
    gridcolor: theme.rule,
    zerolinecolor: theme.muted,
    exponentformat: "none",
    separatethousands: true,
    ...more,
  };
}

function chart(target, height, traces, layout) {
  const look = {
    height,
    font: { family: getComputedStyle(document.body).fontFamily, size: 12.5, color: theme.ink },
    margin: { l: 70, r: 12, t: 30, b: 40 },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", traceorder: "normal" },
    hovermode: "closest",
    hoverlabel: { bgcolor: "white", bordercolor: theme.rule, font: { color: theme.ink }, namelength: -1 },
  };
  target.style.height = `${height}px`;
  const tools = { responsive: true, displaylogo: false, modeBarButtons: [["toImage", "resetScale2d"]] };
  return Plotly.react(target, traces, { ...look, ...layout }, tools);
}
