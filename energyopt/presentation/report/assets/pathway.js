// A pathway: what stands from when to when, its cost and CO2 by year, and which stage the other views show.
"use strict";

function offerStages() {
  const { years } = data.pathway;
  byId("pathway").hidden = byId("stage").hidden = false;
  byId("stage").append(...stages.map((_, place) =>
    element("option", { value: place }, `Stage ${years[place]} to ${years[place + 1] - 1}`)));
  byId("stage").onchange = (event) => chooseStage(Number(event.target.value));
}

function chooseStage(place) {
  const { points, district, money, outages } = stages[place];
  byId("stage").value = place;
  Object.assign(data, { district, money, outages });
  data.points.forEach((point, number) => Object.assign(point, points[number]));
  choose(chosen.row.point);
}

const yearAxis = ({ years }) => axis("", { tickvals: years, tickformat: "d", separatethousands: false, range: [years[0], years.at(-1)], zeroline: false });

function drawTimeline(spans) {
  const bars = {
    type: "bar",
    orientation: "h",
    base: spans.map(({ start }) => start),
    x: spans.map(({ start, end }) => end - start),
    y: [...spans.keys()],
    text: spans.map(({ amount, is_new: isNew }) => plain(isNew ? amount : `${amount}, existing`)),
    textposition: "inside",
    insidetextanchor: "start",
    textfont: { color: theme.ink },
    marker: { color: spans.map(({ technology, is_new: isNew }) => faded(colours.get(technology), isNew ? 0.6 : 0.25)) },
    hoverinfo: "skip",
    showlegend: false,
  };
  const renewals = spans.flatMap(({ renewals: years }, row) => years.map((year) => [year, row]));
  const marks = { name: "Renewed", x: renewals.map(([year]) => year), y: renewals.map(([, row]) => row), mode: "markers", hoverinfo: "skip" };
  return chart(byId("timeline"), 90 + 28 * spans.length, [bars, { ...marks, marker: { symbol: "diamond", size: 8, color: theme.ink } }], {
    xaxis: yearAxis(data.pathway),
    yaxis: axis("", { tickvals: bars.y, ticktext: spans.map(({ technology }) => plain(technology)), range: [spans.length - 0.5, -0.5], showgrid: false, zeroline: false }),
    showlegend: renewals.length > 0,
  });
}

function drawCourse({ name, unit, values, bounds, bound_on_mean: mean }, place) {
  if (!byId(`course-${place}`)) byId("courses").append(element("div", { id: `course-${place}` }));
  const steps = (label, y, look) => ({ name: plain(label), x: data.pathway.years, y: [...y, y.at(-1)], mode: "lines", hovertemplate: "%{y:,.0f}", ...look });
  const limit = (label, y, dash) => (y[0] === null ? [] : [steps(label, y, { line: { shape: "hv", color: theme.palette[3], dash } })]);
  const traces = [
    steps(data.indicators[name].meaning, values, { fill: "tozeroy", line: { shape: "hv", color: theme.palette[0] } }),
    ...limit("Bound", bounds, "dash"),
    ...limit("Bound on the mean", values.map(() => mean), "dot"),
  ];
  return chart(byId(`course-${place}`), 260, traces, { xaxis: yearAxis(data.pathway), yaxis: axis(unit, { rangemode: "tozero" }), showlegend: true, hovermode: "x unified" });
}

function drawPathway({ row }) {
  if (!data.pathway) return null;
  const { spans, courses } = data.pathway.points[row.point];
  return Promise.all([drawTimeline(spans), ...courses.map(drawCourse)]);
}
