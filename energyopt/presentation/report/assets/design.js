// One point over the whole year: its indicators, sizes, costs and energy flows.
"use strict";

const UNSEEN = 1e-5; // A share of the largest cost or flow that is too thin to draw.

function showIndicators({ row }) {
  const first = data.points[0].row;
  const names = distinct([...data.objectives, ...Object.keys(data.indicators)]);
  const used = names.filter((name) => data.objectives.includes(name) || (data.indicators[name].isShown && data.points.some((each) => each.row[name])));
  byId("tiles").replaceChildren(...used.map((name) => {
    const { meaning, unit } = data.indicators[name];
    const change = row[name] - first[name];
    const against = `${change < 0 ? "−" : "+"}${formatted(Math.abs(change))} against point ${first.point}`;
    return element("div", { className: `tile ${data.objectives.includes(name) ? "objective" : ""}` },
      element("p", { className: "note" }, meaning),
      element("strong", {}, formatted(row[name])),
      element("span", { className: "note" }, unit),
      element("p", { className: "note", hidden: data.points.length === 1 }, row === first ? "\u00a0" : against));
  }));
  const isShown = (key) => ["point", "status", "gap", "bound", "pareto", "unmet_demand"].includes(key)
    || key in data.indicators || /^(size|full_year|error|survived)\./.test(key);
  const details = Object.entries(row).filter(([key, value]) => !isShown(key) && value !== null && value !== "");
  byId("details").textContent = details.map(([key, value]) => `${key}: ${formatted(value)}`).join("  ·  ");
  const proof = row.gap === null
    ? "no proven bound"
    : `proven gap ${percent(row.gap)}, to a bound of ${withUnit(data.objectives[0], row.bound)}`;
  byId("proof").textContent = `Point ${row.point} is ${row.status.replace("_", " ")}: ${proof}.`;
}

function showSizes(point) {
  const shown = shownSizes(point);
  const others = shown.filter(({ size }) => !size).map(({ label }) => label);
  const bars = shown.filter(({ size }) => size).map(({ name, label, unit, size, existing, most }) => {
    const part = (length, colour) => element("div", { style: `width: ${(100 * length) / most}%; background: ${colour}` });
    const added = size - existing < NO_SIZE ? 0 : size - existing;
    const age = !existing ? "" : added ? `, of which ${formatted(added)} new` : ", existing";
    return element("div", { className: "size" },
      element("span", {}, label),
      element("span", {}, `${formatted(size)} ${unit}${age}`),
      element("div", { className: "track" }, part(size - added, faded(colours.get(name), 0.35)), part(added, colours.get(name))));
  });
  const unbuilt = element("p", { className: "note", hidden: !others.length }, `Not built: ${others.join(", ")}`);
  byId("sizes").replaceChildren(...bars, unbuilt);
}

function drawCosts(point) {
  const shown = shownCosts(point);
  const scale = largest(shown.map(({ amount }) => Math.abs(amount)));
  const costs = shown.filter(({ amount }) => Math.abs(amount) > UNSEEN * scale).sort((a, b) => a.amount - b.amount);
  const amounts = costs.map(({ amount }) => amount);
  const bars = {
    type: "bar",
    orientation: "h",
    x: amounts,
    y: costs.map(({ label }) => plain(`${label} `)),
    hoverinfo: "skip",
    marker: { color: costs.map(({ component }) => colours.get(component) ?? theme.muted) },
  };
  const figures = {
    x: amounts.map((amount) => Math.max(0, amount)),
    y: bars.y,
    text: amounts.map((amount) => `\u00a0${formatted(amount)}`),
    mode: "text",
    textposition: "middle right",
    cliponaxis: false,
    hoverinfo: "skip",
  };
  return chart(byId("costs"), 84 + 25 * Math.max(costs.length, 3), [bars, figures], {
    xaxis: axis(data.indicators.cost.unit, { range: [1.02 * Math.min(0, ...amounts), 1.02 * largest(amounts)], nticks: 5 }),
    yaxis: { type: "category", automargin: true, dtick: 1, showgrid: false, range: [-0.6, costs.length - 0.4] },
    margin: { t: 28, r: 80, b: 40 },
    showlegend: false,
    bargap: 0.3,
  });
}

/** Components and carriers are nodes. A store is two, so that no flow has to run backwards. */
function drawSankey(point) {
  const ports = shownPorts(point.energy.map((energy) => [energy]));
  const scale = largest(ports.map(({ values }) => Math.abs(values[0])));
  const [unit, factor] = scale >= 1e5 ? ["MWh", 1e-3] : ["kWh", 1];
  const nodes = new Map();
  const node = (key, name, colour) => {
    if (!nodes.has(key)) nodes.set(key, { key, number: nodes.size, name, colour, taken: 0, given: 0 });
    return nodes.get(key);
  };
  const links = ports.flatMap((port) => {
    const [energy] = port.values;
    if (Math.abs(energy) <= UNSEEN * scale) return [];
    const colour = colours.get(port.component);
    const ends = [node(`component ${port.label}`, port.label, colour), node(`carrier ${port.carrier}`, port.carrier, theme.muted)];
    const [source, target] = energy > 0 ? ends : ends.reverse();
    const value = Math.abs(energy) * factor;
    source.given += value;
    target.taken += value;
    return [{ source: source.number, target: target.number, value, colour }];
  });
  byId("energy-unit").textContent = unit;
  const listed = [...nodes.values()];
  const sankey = {
    type: "sankey",
    valueformat: ",.4~r",
    valuesuffix: ` ${unit}${data.isPeriod ? "" : "/year"}`,
    textfont: { size: 12.5, shadow: "none" },
    node: {
      label: listed.map(({ key, name, given, taken }) =>
        (key.startsWith("carrier") ? `<i>${plain(name)}</i>` : `${plain(name)}  <b>${formatted(given || taken)}</b>`)),
      color: listed.map(({ colour }) => colour),
      align: "center",
      hoverinfo: "skip",
      line: { width: 0 },
      thickness: 12,
      pad: 22,
    },
    link: {
      ...Object.fromEntries(["source", "target", "value"].map((key) => [key, links.map((link) => link[key])])),
      color: links.map(({ colour }) => faded(colour, 0.3)),
      hovertemplate: "%{value}<extra></extra>",
    },
  };
  return chart(byId("sankey"), Math.max(380, 30 * listed.length), links.length ? [sankey] : [], {
    margin: { l: 4, r: 4, t: 30, b: 16 },
    xaxis: { visible: false },
    yaxis: { visible: false },
  });
}
