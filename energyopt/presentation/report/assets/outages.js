// One point's outages: the sizes that they add, the levels held in reserve, and the starts that are not survived.
"use strict";

function listAddedSizes({ sizes }) {
  const rows = data.technologies.map(({ name, unit }) => ({ name, unit, before: data.outages.sizes[name], after: sizes[`size.${name}`] }));
  const changed = rows.filter(({ before, after }) => Math.abs(after - before) > 1e-3 * Math.max(before, after));
  const columns = [
    { title: "Size", value: ({ name, unit }) => `${name} (${unit})` },
    { title: "Without outages", value: ({ before }) => before, isExact: true },
    { title: "This design", value: ({ after }) => after, isExact: true },
  ];
  byId("outage-sizes").replaceChildren(...(changed.length ? [table(columns, changed)] : []));
}

function drawOutages(point) {
  if (!data.outages) return null;
  if (data.outages.sizes) listAddedSizes(point);
  byId("outage-list").replaceChildren();
  return Promise.all((data.outages.points[point.row.point] ?? []).flatMap(({ name, text, isDaily, times, failed, reserves }) => {
    byId("outage-list").append(element("h3", {}, name), element("p", {}, text));
    const draw = (title, traces, range) => {
      const target = byId("outage-list").appendChild(element("div", { className: "outage-chart" }));
      return chart(target, 230, traces, { xaxis: axis("Start of the outage"), yaxis: axis(title, range), showlegend: true, bargap: 0, hovermode: "x unified" });
    };
    const bars = { type: "bar", name: `Starts${isDaily ? " of each day" : ""} that are not survived`, x: times, y: failed, marker: { color: theme.palette[1] } };
    const lines = reserves.map(([store, y]) => ({
      name: plain(`Reserve in ${store}${isDaily ? ", each day's highest" : ""}`), x: times, y, mode: "lines", line: { color: colours.get(store), shape: "hv", width: 1.4 },
    }));
    return [failed && draw("%", [bars], { range: [0, 100] }), lines.length && draw("kWh", lines, { rangemode: "tozero" })];
  }));
}
