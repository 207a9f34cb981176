// The fronts of all scenarios as a cloud, and the spread at one place on them.
"use strict";

function drawCloud(place) {
  const [across, up] = data.axes;
  const dots = (places, name, color) => ({
    name,
    x: places.flatMap((each) => each.dots[0]),
    y: places.flatMap((each) => each.dots[1]),
    mode: "markers",
    marker: { size: 4, color },
    hoverinfo: "skip",
  });
  const own = data.points.filter(({ row }) => row.pareto);
  const traces = [
    dots(data.scenarios.places.filter((each) => each !== place), "Other places", faded(theme.muted, 0.25)),
    dots([place], `Place ${place.point}`, faded(theme.palette[1], 0.7)),
    {
      name: "The case's own data",
      x: own.map(({ row }) => row[across]),
      y: own.map(({ row }) => row[up]),
      mode: "lines+markers",
      line: { color: theme.palette[0] },
      hoverinfo: "skip",
    },
  ];
  const [xaxis, yaxis] = data.axes.map((name) => axis(data.indicators[name].label, { zeroline: false }));
  return chart(byId("cloud"), 440, traces, { xaxis, yaxis, showlegend: true });
}

function drawSpreads(place) {
  return Promise.all(place.spreads.map(({ middles, counts, percentiles: [low, median, high] }, side) => {
    const name = data.axes[side];
    byId(`spread-${side}`).previousSibling.textContent =
      `Median ${withUnit(name, median)}\n90 % are from ${formatted(low)} to ${formatted(high)}`;
    const bars = { type: "bar", x: middles, y: counts, marker: { color: theme.palette[1] }, hoverinfo: "skip" };
    const layout = { xaxis: axis(data.indicators[name].label, { nticks: 4 }), yaxis: axis("Scenarios"), bargap: 0.08 };
    return chart(byId(`spread-${side}`), 165, [bars], { ...layout, margin: { l: 50, r: 12, t: 4, b: 40 } });
  }));
}

function showScenarios() {
  const { count, shown, unserved, places } = data.scenarios;
  const causes = unserved.map(([status, number]) => `${formatted(number)} ${status.replace("_", " ")}`);
  const draw = () => Promise.all([drawCloud, drawSpreads].map((view) => view(places[byId("place").selectedIndex])));
  byId("scenarios").hidden = false;
  byId("scenarios-note").textContent =
    `Each of ${formatted(count)} scenarios has a front of its own. The cloud shows ${shown < count ? formatted(shown) : "all"} of them.`;
  byId("unserved").textContent = `Scenarios without a full, proven front: ${causes.join(", ")}. The spreads cover only what was found.`;
  byId("unserved").hidden = !unserved.length;
  byId("place").append(...places.map(({ point }) => element("option", {}, String(point))));
  byId("place").onchange = draw;
  for (const side of [1, 0]) byId("spreads").append(element("p", { className: "note caption" }), element("div", { id: `spread-${side}` }));
  return places.length ? draw() : null;
}
