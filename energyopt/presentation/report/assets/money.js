// One point's money: its bills beside the reference system's, its cash flow, and the peaks that are billed.
"use strict";

const { currency, spans } = data.money;
const KIND_COLOURS = { Energy: 0, Tiers: 4, Peaks: 1, "Standing charge": 7, "Minimum charge": 6, Sales: 2 };

/** A period such as 2019-01 as Jan 2019. */
function periodName(period) {
  if (!/^\d{4}-\d\d$/.test(period)) return period;
  return new Date(`${period}-15`).toLocaleDateString("en-US", { month: "short", year: "numeric" });
}

function billBars({ periods, kinds }, side) {
  const { before } = data.money;
  return Object.entries(kinds).filter(([, amounts]) => amounts.some(Boolean)).map(([kind, amounts]) => ({
    type: "bar",
    name: kind,
    legendgroup: kind,
    offsetgroup: side,
    x: periods.map(periodName),
    y: amounts,
    marker: { color: faded(theme.palette[KIND_COLOURS[kind]], side === "before" ? 0.4 : 1) },
    hovertemplate: `%{x}, ${kind.toLowerCase()}${before ? ` ${side}` : ""}: %{y:,.0f}<extra></extra>`,
  }));
}

function drawBills(bills) {
  const { before } = data.money;
  const [earlier, own] = [before?.bills, bills].map((each) => new Map(each?.accounts.map((account) => [account.name, account])));
  const isUsed = (account) => account && (account.apart || Object.values(account.kinds).flat().some(Boolean));
  const names = bills ? distinct([...own.keys(), ...earlier.keys()]).filter((name) => isUsed(own.get(name)) || isUsed(earlier.get(name))) : [];
  byId("bills").hidden = !names.length;
  byId("bill-charts").replaceChildren();
  if (!names.length) return null;
  byId("bills-note").textContent = before
    ? `Pale: before, with the reference system, ${formatted(before.bills.yearly)} ${currency} a year. `
      + `Solid: after, with this design, ${formatted(bills.yearly)}.`
    : `All purchases and sales, ${formatted(bills.yearly)} ${currency} a year.`;
  if (data.money.isOfFullYear) byId("bills-note").textContent += " Bills and paybacks are those of the full year, not of the typical days.";
  return Promise.all(names.map((name, place) => {
    const sides = [["before", earlier.get(name)], ["after", own.get(name)]].filter(([, account]) => account);
    const figures = (key) => sides.map(([side, account]) => `${formatted(account[key])} ${currency}${before ? ` ${side}` : ""}`).join(", ");
    const apart = sides.some(([, account]) => account.apart) ? ` Of that, billed once a year and not drawn: ${figures("apart")}.` : "";
    const target = element("div", { id: place ? `bill-chart-${place}` : "bill-chart" });
    byId("bill-charts").append(element("div", { className: "together" },
      element("h3", {}, name), element("p", { className: "note" }, `A year: ${figures("yearly")}.${apart}`), target));
    const traces = sides.flatMap(([side, account]) => billBars(account, side));
    traces.forEach((trace) => (trace.showlegend = trace === traces.findLast((each) => each.name === trace.name)));
    const layout = { xaxis: axis("", { type: "category", showgrid: false }), yaxis: axis(`${currency} a bill`), showlegend: true };
    return chart(target, 260, traces, { ...layout, barmode: "relative", bargap: 0.25, bargroupgap: 0.06 });
  }));
}

function drawCashFlow({ economics, cash_flow: flows }) {
  byId("payback").hidden = !flows;
  if (!flows) return null;
  const [figures] = economics;
  const tiles = [
    ["Extra investment", figures.extra_investment, currency],
    ["First year's saving", figures.yearly_saving, currency],
    ["Simple payback", figures.simple_payback, "years"],
    ["Discounted payback", figures.discounted_payback, "years"],
    ["Net present value", figures.npv, currency],
    ["Rate of return", figures.irr === null ? null : 100 * figures.irr, "%"],
    ["A tonne of CO2 avoided", figures.cost_per_tonne, currency],
  ];
  byId("appraisal").replaceChildren(...tiles.map(([meaning, value, unit]) => element("div", {},
    element("p", { className: "note" }, meaning),
    element("strong", {}, value === null ? "none" : formatted(Math.abs(value) < 100 ? Number(value.toFixed(1)) : value)),
    element("span", { className: "note" }, value === null ? "" : unit))));
  const trace = (name, column, look) =>
    ({ name, x: flows.map(({ year }) => year + (data.pathway?.years[0] ?? 0)), y: flows.map((row) => row[column]), hovertemplate: "%{y:,.0f}", ...look });
  const traces = [
    trace("In the year", "saving", { type: "bar", marker: { color: faded(theme.muted, 0.35) } }),
    trace("Cumulative", "cumulative_saving", { mode: "lines", line: { color: theme.palette[0], width: 2.4 } }),
    trace("Cumulative, discounted", "cumulative_discounted_saving", { mode: "lines", line: { color: theme.palette[1], width: 2.4 } }),
  ];
  return chart(byId("cash-flow"), 330, traces, { xaxis: axis("Year", { separatethousands: false }), yaxis: axis(`${currency} saved`), hovermode: "x unified" });
}

/** The import in every step, over the demand, with a line along each period at the kW that is billed. */
function peaksOverTime({ name, carrier, site, charges }, rows) {
  const line = (label, values, color) =>
    ({ name: plain(label), x: edges, y: [...values, values.at(-1)], mode: "lines", line: { shape: "hv", color, width: 0.7 }, hovertemplate: "%{y:,.1f} kW" });
  const demand = flowsOf(carrier, rows, site).filter(({ isDemand }) => isDemand);
  const billed = charges.map(({ label, kw }, place) => ({
    name: label,
    x: Object.keys(kw).flatMap((period) => [...spans[period].map((step) => edges[step]), null]),
    y: Object.values(kw).flatMap((value) => [value, value, null]),
    mode: "lines",
    line: { color: theme.palette[(1 + place) % theme.palette.length], width: 2.6 },
    hovertemplate: "%{y:,.1f} kW",
  }));
  const bought = rows[data.ports.findIndex(({ component }) => component === name)];
  return [...demand.map(({ values }) => line("Demand", values, "#c3cad1")), line(`Bought from ${name}`, bought, colours.get(name)), ...billed];
}

/** Without steps in a row, as with typical days: each month's highest import, and the kW that is billed. */
function peaksByPeriod({ name, measured, charges }) {
  const trace = (label, kw, look) => ({ name: label, x: Object.keys(kw).map(periodName), y: Object.values(kw), hovertemplate: "%{y:,.1f} kW", ...look });
  const earlier = (data.money.before?.peaks ?? []).filter((each) => each.name === name);
  return [
    ...earlier.map((each) => trace("Highest import before", each.measured, { type: "bar", marker: { color: "#c3cad1" } })),
    trace("Highest import", measured, { type: "bar", marker: { color: colours.get(name) } }),
    ...charges.map(({ label, kw }, place) =>
      trace(label, kw, { mode: "markers", marker: { size: 9, symbol: "diamond", color: theme.palette[(1 + place) % theme.palette.length] } })),
  ];
}

function drawPeaks(imports = [], rows) {
  byId("peaks").hidden = !imports.length;
  return Promise.all(imports.map((each, place) => {
    if (!byId(`peaks-${place}`)) byId("peaks").append(element("h3", {}, each.name), element("div", { id: `peaks-${place}` }));
    const isTimed = spans && rows;
    const layout = { xaxis: isTimed ? timeAxis() : axis("", { type: "category", showgrid: false }), yaxis: axis("kW", { rangemode: "tozero" }) };
    return chart(byId(`peaks-${place}`), 330, isTimed ? peaksOverTime(each, rows) : peaksByPeriod(each), { ...layout, showlegend: true });
  }));
}

function drawMoney({ row }, rows) {
  const view = data.money.points[row.point];
  return Promise.all([drawBills(view.bills), drawCashFlow(view), drawPeaks(view.peaks, rows)]);
}
