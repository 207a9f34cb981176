// One point step by step: a week's dispatch, duration curves, and storage levels.
"use strict";

const IDLE = 1e-4; // kW
const CURVE_POINTS = 400;
const expanded = (runs) => runs.flatMap(([value, count]) => Array(count).fill(value));
const yearlyHours = expanded(data.time.hours);
const stepCount = yearlyHours.length;
const isCalendar = data.time.ticks === null;

/** Where each step begins, and the last one ends: times if the steps follow each other, else their numbers. */
const edges = (() => {
  if (!isCalendar) return [...Array(stepCount + 1).keys()];
  let time = data.time.start;
  const times = [time, ...expanded(data.time.durations).map((hours) => (time += 3.6e6 * hours))];
  return times.map((each) => new Date(Math.round(each)).toISOString().slice(0, 19));
})();

/** Carriers that are demanded, stored or made on the site. The others are fuels, which follow their converters. */
const shownCarriers = (() => {
  const isMade = (port, place) => largestSizes.has(port.component) && stages.some(({ points }) => points.some(({ energy }) => energy[place] > 0));
  const served = data.ports.filter((port, place) => port.isDemand || isMade(port, place));
  return distinct((served.length ? served : data.ports).map((port) => port.carrier));
})();

/** A row for each port, then for each storage. This undoes the packing of series.py. */
async function unpacked({ lows, scales, bytes }) {
  const content = new Blob([Uint8Array.from(atob(bytes), (mark) => mark.charCodeAt(0))]);
  const stream = content.stream().pipeThrough(new DecompressionStream("deflate"));
  const whole = new Uint8Array(await new Response(stream).arrayBuffer());
  return scales.map((scale, row) => yearlyHours.map((_, step) => {
    const at = row * stepCount + step;
    return lows[row] + scale * (256 * whole[at] + whole[at + whole.length / 2]);
  }));
}

function layOutOperation() {
  const panel = (id) => element("div", { id });
  byId("operation").append(...shownCarriers.map((carrier, place) => element("div", { id: `carrier-${place}` },
    element("h3", {}, carrier),
    element("div", { className: "beside" }, panel(`dispatch-${place}`), panel(`duration-${place}`)))));
  const levels = element("div", { className: data.time.weeks.length > 1 || data.points[0].dayLevels.length ? "beside" : "" }, panel("levels"), panel("all-levels"));
  if (data.storages.length) byId("operation").append(element("div", { id: "stores" }, element("h3", {}, "Storage levels"), levels));
  Object.assign(byId("week"), { max: data.time.weeks.length - 1, value: data.time.peakWeek });
  byId("week-control").hidden = data.time.weeks.length === 1;
}

/** `most` is the number of ticks that there is room for. */
function timeAxis(more, most = 8) {
  if (isCalendar) return axis("", { type: "date", hoverformat: "%a %d %b %Y, %H:%M", tickangle: 0, nticks: most, ...more });
  const ticks = data.time.ticks.filter((_, place) => place % Math.ceil(data.time.ticks.length / most) === 0);
  const [tickvals, ticktext] = [0, 1].map((part) => ticks.map((tick) => tick[part]));
  return axis("Steps, side by side", { tickvals, ticktext });
}

function weekAxis({ first, end }) {
  const isDays = new Date(edges[end]) - new Date(edges[first]) > 4 * 864e5;
  return timeAxis({ range: [edges[first], edges[end]], ...(isDays && { tickformat: "%a<br>%d %b", dtick: 864e5 }) });
}

/** The flows of a carrier that are in use, with all its demands as one. */
function flowsOf(carrier, rows, site = chosenSite) {
  const ports = shownPorts(rows, site).filter((port) => port.carrier === carrier);
  const loads = ports.filter((port) => port.isDemand);
  const flows = ports
    .filter((port) => !port.isDemand && port.values.some((value) => Math.abs(value) > IDLE))
    .map((port) => ({ ...port, colour: colours.get(port.component), supplies: port.values.some((value) => value > IDLE) }));
  const demand = yearlyHours.map((_, step) => loads.reduce((sum, load) => sum - load.values[step], 0));
  return loads.length ? [...flows, { label: "demand", colour: theme.ink, isDemand: true, values: demand }] : flows;
}

function drawDispatch(target, flows, { first, end }) {
  const traces = flows.map(({ label, colour, values, supplies, isDemand }) => ({
    name: plain(label),
    x: edges.slice(first, end + 1),
    y: [...values.slice(first, end), values[end - 1]],
    mode: "lines",
    hovertemplate: "%{y:,.1f} kW",
    line: { shape: "hv", color: colour, width: isDemand ? 1.4 : 0 },
    ...(!isDemand && { stackgroup: supplies ? "supply" : "use", fillcolor: faded(colour, supplies ? 1 : 0.6) }),
  }));
  return chart(target, 290, traces, { xaxis: weekAxis({ first, end }), yaxis: axis("kW", { nticks: 7 }), hovermode: "x unified", showlegend: true });
}

/** Each flow sorted by its size, over the hours a year that its steps stand for. */
function drawDurations(target, flows) {
  const traces = flows.map(({ label, colour, values, supplies, isDemand }) => {
    const order = [...values.keys()].sort((a, b) => Math.abs(values[b]) - Math.abs(values[a]));
    let hours = 0;
    const curve = order.map((step) => [(hours += yearlyHours[step]), Math.abs(values[step])]);
    const stride = Math.ceil(stepCount / CURVE_POINTS);
    const kept = [[0, curve[0][1]], ...curve.filter((_, place) => place < 50 || (stepCount - 1 - place) % stride === 0)];
    return {
      name: plain(label),
      x: kept.map(([at]) => at),
      y: kept.map(([, power]) => power),
      mode: "lines",
      hovertemplate: "at least %{y:,.1f} kW for %{x:,.0f} hours",
      line: { color: colour, width: 1.8, shape: stride > 1 ? "linear" : "vh", dash: supplies || isDemand ? "solid" : "dot" },
    };
  });
  const yaxis = axis("kW", { rangemode: "tozero" });
  return chart(target, 290, traces, { xaxis: axis(`Hours${data.isPeriod ? "" : " a year"}, sorted by load`, { nticks: 3, tickangle: 0 }), yaxis, showlegend: false });
}

/** The levels at the end of each step: in the week, and beside it in all steps, with the week marked. */
function drawLevels(rows, week) {
  const traces = (first, end, width) => data.storages.map((name, place) => ({
    name: plain(name),
    x: edges.slice(first + 1, end + 1),
    y: rows[data.ports.length + place].slice(first, end),
    mode: "lines",
    hovertemplate: "%{y:,.1f} kWh",
    line: { color: colours.get(name), width },
    visible: isAtChosenSite(name),
  }));
  const layout = () => ({ yaxis: axis("kWh", { rangemode: "tozero" }), hovermode: "x unified" });
  const inWeek = traces(Math.max(0, week.first - 1), week.end, 1.8);
  chart(byId("levels"), 250, inWeek, { ...layout(), xaxis: weekAxis(week), showlegend: true });
  if (data.time.weeks.length === 1) return;
  const band = { type: "rect", x0: edges[week.first], x1: edges[week.end], y0: 0, y1: 1, yref: "paper" };
  const shapes = [{ ...band, fillcolor: faded(theme.palette[1], 0.3), line: { width: 0 } }];
  chart(byId("all-levels"), 250, traces(0, stepCount, 0.7), { ...layout(), xaxis: timeAxis({ tickformat: stepCount > 2000 ? "%b" : "%d %b" }, 4), shapes, showlegend: false });
}

/** With typical days, a store that is linked through the year. */
function drawDayLevels(dayLevels) {
  const traces = dayLevels.filter(([name]) => isAtChosenSite(name)).map(([name, y]) => ({ name: plain(name), x0: 1, y, mode: "lines", line: { color: colours.get(name) } }));
  const yaxis = axis("kWh at the day's start", { rangemode: "tozero" });
  return chart(byId("all-levels"), 250, traces, { xaxis: axis("Day of the year"), yaxis, showlegend: false });
}

function drawWeek(rows) {
  const week = data.time.weeks[byId("week").value];
  byId("week-name").textContent = week.label;
  shownCarriers.forEach((carrier, place) => drawDispatch(byId(`dispatch-${place}`), flowsOf(carrier, rows), week));
  if (data.storages.length) drawLevels(rows, week);
}

/** `rows` is null where the report has no room for the point's series. */
function drawOperation({ row, dayLevels }, rows) {
  byId("operation").hidden = byId("week").disabled = !rows;
  byId("operation-note").textContent = rows
    ? `Left: supply above zero, and uses other than the demand below. Right: ${data.isPeriod ? "all steps" : "the whole year"}.`
    : `To keep this file small, the steps of this point are left out. See: eopt plot BUNDLE dispatch --point ${row.point}`;
  if (!rows) return;
  shownCarriers.forEach((carrier, place) => (byId(`carrier-${place}`).hidden = chosenSite && !flowsOf(carrier, rows).length));
  if (data.storages.length) byId("stores").hidden = !data.storages.some(isAtChosenSite);
  byId("week").oninput = () => drawWeek(rows);
  drawWeek(rows);
  if (dayLevels.length) drawDayLevels(dayLevels);
  shownCarriers.forEach((carrier, place) => drawDurations(byId(`duration-${place}`), flowsOf(carrier, rows)));
}
