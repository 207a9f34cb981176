// The solutions side by side: a front, or alternative designs in their order, as a chart and a table.
"use strict";

const colours = new Map(data.colours);
const isRanking = data.objectives.length === 1;
const NO_SIZE = 1e-4; // Below this, a size is the solver's rounding of 0.
const sizeOf = ({ row }, name) => (row[`size.${name}`] < NO_SIZE ? 0 : row[`size.${name}`]);
const percent = (share) => (share === null ? "" : `${(100 * share).toFixed(4)} %`);
const withUnit = (name, value) => `${formatted(value)} ${data.indicators[name].unit}`;
/** What differs between the stages of a pathway. Any other case has one. */
const stages = [{ points: data.points.map((point) => ({ ...point })), district: data.district, money: data.money, outages: data.outages }, ...data.laterStages];
const sizeInStage = ({ sizes }, name) => sizeOf({ row: sizes }, name);
const largestSizes = new Map(
  data.technologies.map(({ name }) => [name, largest(stages.flatMap(({ points }) => points.map((point) => sizeInStage(point, name))))]));

function describeChoices() {
  byId("choices-title").textContent = isRanking ? "Alternative designs" : "The trade-off";
  const knee = data.knee === null ? "" : ` The front bends most at point ${data.knee}, its knee.`;
  byId("choices-note").textContent =
    (isRanking ? "The designs in their order, best first." : "Along the front, one objective gains only as another loses.") +
    `${knee} Choose a point or a row to see it in full.`;
}

function marks(points, more) {
  const [across, up] = data.axes;
  const hint = ({ row }) => [
    `<b>Point ${row.point}</b>`,
    ...data.objectives.map((name) => plain(`${data.indicators[name].meaning}: ${withUnit(name, row[name])}`)),
  ];
  return {
    x: points.map(({ row }) => (isRanking ? row.point : row[across])),
    y: points.map(({ row }) => row[up]),
    customdata: points.map(({ row }) => row.point),
    text: points.map(({ row }) => String(row.point)),
    hovertext: points.map((point) => hint(point).join("<br>")),
    hoverinfo: "text",
    mode: "markers",
    ...more,
  };
}

function drawFront(chosen) {
  const [across, up] = data.axes;
  const third = data.objectives[2];
  const front = data.points.filter(({ row }) => row.pareto || isRanking);
  const others = data.points.filter(({ row }) => !row.pareto && !isRanking);
  const shading = third && {
    color: front.map(({ row }) => row[third]),
    colorscale: "Viridis",
    colorbar: { title: { text: plain(data.indicators[third].label), side: "right" }, thickness: 12, outlinewidth: 0 },
  };
  const traces = [
    marks(others, { name: "Other solutions", marker: { size: 7, color: faded(theme.muted, 0.4) } }),
    marks(front, {
      name: "Front",
      mode: `markers${third || isRanking ? "" : "+lines"}${front.length <= 25 && !isRanking ? "+text" : ""}`,
      textposition: "top right",
      textfont: { color: theme.muted },
      cliponaxis: false,
      line: { color: theme.palette[0], width: 1.5 },
      marker: { size: front.length > 40 ? 7 : 11, color: theme.palette[0], ...shading },
    }),
    marks([chosen], {
      showlegend: false,
      marker: { size: 20, symbol: "circle-open", color: theme.palette[1], line: { width: 2.5 } },
    }),
  ];
  const order = { dtick: Math.ceil(data.points.length / 25), showgrid: false };
  return chart(byId("front"), 380, traces, {
    xaxis: axis(isRanking ? "Point" : data.indicators[across].label, { zeroline: false, ...(isRanking && order) }),
    yaxis: axis(data.indicators[up].label, { zeroline: false }),
    showlegend: others.length > 0,
    uirevision: "keep the zoom",
  });
}

/** What each step along the front gives up of the first objective, for each unit that it gains of the second. */
function stepPrices() {
  const front = data.points.map(({ row }) => row).filter((row) => row.pareto);
  const units = data.objectives.map((name) => data.indicators[name].unit);
  const [given, gained] = units.every((unit) => unit.endsWith("/year")) ? units.map((unit) => unit.slice(0, -5)) : units;
  const price = (row, before) => {
    const [first, second] = data.objectives.map((name) => Math.abs(row[name] - before[name]));
    return second ? first / second : null;
  };
  const prices = new Map(front.slice(1).map((row, place) => [row, price(row, front[place])]));
  return { title: "Step's price", unit: `${given} per ${gained}`, value: ({ row }) => prices.get(row), isExact: true };
}

/** In a district with many sizes, those of the same name are added up over the sites, and links are counted. */
function sizeColumns() {
  const built = data.technologies.filter(({ name }) => largestSizes.get(name) > 0);
  const isPooled = data.district && built.length > 8;
  const members = built.map(({ name, unit }) => (isPooled && linkEnds.has(name)
    ? { name, title: "links", unit: "built", sizes: [(point) => Math.sign(sizeOf(point, name))] }
    : { name, title: isPooled ? shortName(name) : name, unit, sizes: [(point) => sizeOf(point, name)] }));
  const columns = pooled(members, ({ title, unit }) => [title, unit], (first, second) => ({ sizes: [...first.sizes, ...second.sizes] }));
  return columns.map(({ name, title, unit, sizes }) => {
    const total = (point) => sizes.reduce((sum, size) => sum + size(point), 0);
    const most = largest(data.points.map(total)) || 1;
    return { title, unit, value: (point) => total(point) || null, style: (point) => `background: ${faded(colours.get(name), (0.4 * total(point)) / most)}` };
  });
}

function listSolutions(choose) {
  const first = data.objectives[0];
  const best = data.points[0].row[first];
  const behind = ({ row }) => (best ? `${(100 * Math.abs(row[first] / best - 1)).toFixed(2)} %` : "");
  const indicator = (name) => ({ title: name, unit: data.indicators[name].unit, value: ({ row }) => row[name] });
  const isProven = data.points.every(({ row }) => row.status === "optimal");
  const columns = [
    { title: "Point", value: ({ row }) => row.point },
    indicator(first),
    { title: "From best", value: behind, isNumber: true },
    ...distinct([data.axes[0], ...data.objectives.slice(1)]).map(indicator),
    ...(data.objectives.length === 2 ? [stepPrices()] : []),
    ...sizeColumns(),
    { title: "Proven gap", value: ({ row }) => percent(row.gap), isNumber: true },
    ...(isProven ? [] : [{ title: "Status", value: ({ row }) => row.status.replace("_", " ") }]),
  ];
  byId("solutions").append(table(columns, data.points, (line, { row }) => {
    line.classList.toggle("dominated", !row.pareto && !isRanking);
    line.onclick = () => choose(row.point);
  }));
}

function markSolution(point) {
  const holder = byId("solutions");
  const line = holder.querySelector("tbody").rows[data.points.indexOf(point)];
  holder.querySelector(".chosen")?.classList.remove("chosen");
  line.classList.add("chosen");
  const above = line.offsetTop - holder.scrollTop;
  if (above < 50 || above > holder.clientHeight - 30) holder.scrollTop = line.offsetTop - holder.clientHeight / 2;
}
