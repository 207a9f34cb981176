// A district: its map, and which site the other views show. Without a choice they add up all sites.
"use strict";

let chosenSite = "";
const components = new Map(data.district?.components);
const linkEnds = new Map(data.district?.links.map(({ name, between }) => [name, between]));
const shortName = (name) => components.get(name)?.short ?? name;
const isAtChosenSite = (name) => !chosenSite || components.get(name)?.site === chosenSite;

/** The items with the same key as one, which `add` makes of two. */
function pooled(items, keyOf, add) {
  const found = new Map();
  for (const item of items) {
    const key = JSON.stringify(keyOf(item));
    found.set(key, found.has(key) ? { ...found.get(key), ...add(found.get(key), item) } : item);
  }
  return [...found.values()];
}

/** The ports of a site, or those of all sites added up by label. Each has its row as `values`. */
function shownPorts(rows, site = chosenSite) {
  const ports = data.ports.map((port, place) => ({ ...port, label: site ? port.label : port.pooledLabel, values: rows[place] }));
  return pooled(ports.filter((port) => !site || port.site === site), ({ label, carrier, isDemand }) => [label, carrier, isDemand],
    (first, second) => ({ values: first.values.map((value, step) => value + second.values[step]) }));
}

/** A site's sizes with those of its links, or else all sites' added up by short name. */
function shownSizes(point) {
  const isShown = ({ name }) => (linkEnds.has(name) ? linkEnds.get(name).includes(chosenSite) : isAtChosenSite(name));
  const sizes = data.technologies.filter(isShown).map(({ name, unit, most }) =>
    ({ name, unit, label: shortName(name), size: sizeInStage(point, name), existing: point.existing[`size.${name}`], most: most ?? largestSizes.get(name) }));
  return pooled(sizes, ({ name, label, unit }) => [label, unit, linkEnds.has(name)],
    (first, second) => ({ size: first.size + second.size, existing: first.existing + second.existing, most: first.most + second.most }));
}

function shownCosts(point) {
  const costs = point.costs.filter(([component]) => isAtChosenSite(component)).map(([component, kind, amount]) =>
    ({ component, amount, label: `${linkEnds.has(component) ? "links" : shortName(component)}: ${kind}` }));
  return pooled(costs, ({ label }) => label, (first, second) => ({ amount: first.amount + second.amount }));
}

function offerSites() {
  byId("district").hidden = byId("site").hidden = false;
  byId("site").append(element("option", { value: "" }, "All sites"),
    ...data.district.sites.map(({ name }) => element("option", { value: name }, name)));
  byId("site").onchange = (event) => chooseSite(event.target.value);
}

/** Choosing a site again goes back to all sites. */
function chooseSite(name) {
  byId("site").value = chosenSite = name === chosenSite ? "" : name;
  choose(chosen.row.point);
}

function drawDistrict(point) {
  if (!data.district) return null;
  const [sites, links] = ["sites", "links"].map((key) =>
    data.district[key].map((each, place) => ({ ...each, ...data.district.points[point.row.point][key][place] })));
  const tables = chosenSite ? siteTables(point) : districtTables(sites, links);
  byId("site-tables").replaceChildren(...tables.flatMap(([title, content]) => [element("h3", {}, title), content]));
  const side = (title) => axis(title, { visible: data.district.isToScale, zeroline: false });
  return chart(byId("map"), 560, [...linkTraces(links), ...siteTraces(sites)], {
    xaxis: side("East (m)"),
    yaxis: { ...side("North (m)"), scaleanchor: "x" },
    showlegend: links.length > 0,
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", itemclick: false, itemdoubleclick: false },
    uirevision: "keep the zoom",
  });
}

/** Widths compare across all points, so that a network can be seen to grow along the front. */
function linkTraces(links) {
  const widest = largest(links.map(({ name }) => largestSizes.get(name)));
  const kindOf = ({ size, carrier }) => (size ? carrier : "not built");
  const lines = links.map((link) => ({
    name: plain(kindOf(link)),
    showlegend: link === links.find((each) => kindOf(each) === kindOf(link)),
    x: link.line.map(([x]) => x),
    y: link.line.map(([, y]) => y),
    mode: "lines",
    hoverinfo: "skip",
    line: link.size ? { color: colours.get(link.name), width: 1.5 + (9 * link.size) / widest } : { color: theme.muted, width: 1, dash: "dot" },
  }));
  const middles = {
    x: links.map(({ line }) => line[1][0]),
    y: links.map(({ line }) => line[1][1]),
    mode: "markers",
    marker: { size: 14, opacity: 0 },
    hovertext: links.map(({ name, size }) => `<b>${plain(name)}</b><br>${size ? `${formatted(size)} kW` : "not built"}`),
    hoverinfo: "text",
    showlegend: false,
  };
  return [...lines, middles];
}

function siteTraces(sites) {
  const most = largest(sites.map(({ demand }) => demand)) || 1;
  const outline = ({ name }) => (name === chosenSite ? theme.palette[1] : theme.ink);
  return [{
    x: sites.map(({ at }) => at[0]),
    y: sites.map(({ at }) => at[1]),
    customdata: sites.map(({ name }) => name),
    text: sites.map(({ name }) => plain(name)),
    hovertext: sites.map(({ name, cost }) => `<b>${plain(name)}</b><br>${plain(withUnit("cost", cost))}`),
    hoverinfo: "text",
    mode: "markers+text",
    textposition: "top center",
    textfont: { shadow: "0 0 3px white, 0 0 3px white, 0 0 3px white" },
    cliponaxis: false,
    showlegend: false,
    marker: {
      symbol: sites.map(({ demand }) => (demand ? "circle" : "square")),
      size: sites.map(({ demand }) => Math.max(9, 28 * Math.sqrt(demand / most))),
      color: sites.map((site) => (site.is_connected ? outline(site) : "white")),
      line: { color: sites.map(outline), width: sites.map(({ name }) => (name === chosenSite ? 4 : 1.5)) },
      opacity: 1,
    },
  }];
}

const energyColumn = (title, kwh) => ({ title, unit: "MWh/year", value: (row) => Math.round(kwh(row)) / 1000 || 0 });
const costColumn = (money) => ({ title: "Cost", unit: data.indicators.cost.unit, value: (row) => Math.round(100 * money(row)) / 100 || 0 });

function districtTables(sites, links) {
  const named = (title) => ({ title, value: ({ name }) => name });
  const cost = costColumn((row) => row.cost);
  const siteColumns = [named("Site"), cost, energyColumn("Demand", (row) => row.demand), energyColumn("From links", (row) => row.from_links)];
  const linkColumns = [named("Link"), { title: "Size", unit: "kW", value: ({ size }) => size }, cost, energyColumn("Losses", (row) => row.losses)];
  const built = links.filter(({ size }) => size);
  return [
    ["Sites", table(siteColumns, sites, (line, { name }) => Object.assign(line, { className: "site", onclick: () => chooseSite(name) }))],
    ...(built.length ? [["Built links", table(linkColumns, built)]] : []),
  ];
}

function siteTables(point) {
  const flows = shownPorts(point.energy.map((energy) => [energy])).filter(({ values }) => Math.abs(values[0]) >= 0.5);
  const columns = [{ title: "Flow", value: ({ label }) => label }, { title: "Carrier", value: ({ carrier }) => carrier }];
  const costs = shownCosts(point);
  const total = { label: "Total, without links", amount: costs.reduce((sum, { amount }) => sum + amount, 0) };
  return [
    [`Flows at ${chosenSite}`, table([...columns, energyColumn("Supplied", ({ values }) => values[0])], flows)],
    [`Costs at ${chosenSite}`, table([{ title: "Part", value: ({ label }) => label }, costColumn(({ amount }) => amount)], [...costs, total])],
  ];
}
