// The report of a sweep: any result against any swept key, all fronts together, and the runs.
"use strict";

const MOST_ROWS = 2000;
const MOST_FRONTS = 300;
const units = new Map(data.measures);
const titled = (name) => (units.get(name) ? `${name} (${units.get(name)})` : name);
const fronts = new Map(data.runs.map(({ run }) => [run, []]));
data.points.forEach((point) => fronts.get(point.run)?.push(point));
const bestOf = ({ run }) => fronts.get(run)[0] ?? {};
const valuesOf = (key) => distinct(data.runs.map((run) => run[key]));
const isNumeric = (key) => data.runs.every((run) => typeof run[key] === "number");
const hint = (run) => data.keys.map((key) => plain(`${key}: ${formatted(run[key])}`)).join("<br>");

function grouped(runs, keys) {
  const groups = new Map();
  for (const run of runs) {
    const name = JSON.stringify(keys.map((key) => run[key]));
    groups.get(name)?.push(run) ?? groups.set(name, [run]);
  }
  return [...groups.values()];
}

/** A trace for each colour. `lines(runs)` gives its lines, each a list of [x, y, run]. */
function coloured(runs, mode, lines) {
  const key = byId("group").value;
  return grouped(runs, key ? [key] : []).map((members) => {
    const marks = lines(members).flatMap((line) => [...line, [null, null]]);
    const color = theme.palette[Math.max(0, valuesOf(key).indexOf(members[0][key])) % theme.palette.length];
    return {
      name: plain(formatted(members[0][key])),
      showlegend: Boolean(key),
      x: marks.map(([x]) => (typeof x === "string" ? plain(x) : x)),
      y: marks.map(([, y]) => y ?? null),
      hovertext: marks.map(([, y, run]) => run && `<b>${formatted(y)}</b><br>${hint(run)}`),
      hoverinfo: "text",
      mode,
      line: { color, width: 1.4 },
      marker: { color, size: marks.length > 200 ? 5 : 8 },
    };
  });
}

/** Runs that differ only in the key across are joined by a line. Samples differ in several keys at once. */
function drawResponse() {
  const [measure, across] = [byId("measure").value, byId("across").value];
  const isJoined = isNumeric(across) && data.axes.includes(across) && across !== "sample";
  const line = (runs) => runs.map((run) => [run[across], bestOf(run)[measure], run]).sort((a, b) => a[0] - b[0]);
  const lines = (runs) => grouped(runs, isJoined ? data.axes.filter((key) => key !== across) : []).map(line);
  return chart(byId("response"), 420, coloured(data.runs, isJoined ? "lines+markers" : "markers", lines), {
    xaxis: axis(across, { type: isNumeric(across) ? "linear" : "category", zeroline: false }),
    yaxis: axis(titled(measure), { zeroline: false }),
  });
}

function drawFronts() {
  const [up, across] = data.objectives;
  const stride = Math.ceil(data.runs.length / MOST_FRONTS);
  const line = (run) => fronts.get(run.run).map((point) => [point[across], point[up], run]);
  const lines = (runs) => runs.filter((_, place) => place % stride === 0).map(line);
  if (stride > 1) byId("fronts-view").querySelector(".note").textContent = `The front of one run in ${stride}.`;
  return chart(byId("fronts"), 420, coloured(data.runs, "lines+markers", lines), {
    xaxis: axis(titled(across), { zeroline: false }),
    yaxis: axis(titled(up), { zeroline: false }),
  });
}

function listRuns() {
  const own = (key) => ({ title: key, value: (run) => run[key], isExact: true });
  const shown = [...units].filter(([name]) => data.objectives.includes(name) || name.startsWith("size."));
  const unfinished = data.runs.filter((run) => run.status !== "done");
  const columns = [
    ...[...data.keys, "status", ...(unfinished.length ? ["reason"] : [])].map(own),
    ...shown.map(([name, unit]) => ({ title: name.replace(/^size\./, ""), unit, value: (run) => bestOf(run)[name] })),
    own("run"),
  ];
  const runs = [...unfinished, ...data.runs.filter((run) => run.status === "done")];
  byId("runs").append(table(columns, runs.slice(0, MOST_ROWS), (line, run) => line.classList.toggle("failed", run.status !== "done")));
  if (runs.length > MOST_ROWS) byId("runs").after(element("p", { className: "note" }, "The other runs are in runs.csv."));
}

function offer(id, options, first) {
  byId(id).append(...options.map((value) => element("option", { value }, value || "nothing")));
  byId(id).value = first ?? options[0];
  byId(id).onchange = draw;
}

async function draw() {
  await Promise.all([byId("response-view").hidden || drawResponse(), byId("fronts-view").hidden || drawFronts()]);
  document.body.dataset.shown = byId("measure").value;
}

function start() {
  const keys = data.keys.filter((key) => key !== "sample");
  const across = keys.find((key) => isNumeric(key) && valuesOf(key).length > 1) ?? keys[0];
  const groups = keys.filter((key) => valuesOf(key).length > 1 && valuesOf(key).length <= theme.palette.length);
  offer("measure", [...units.keys()], data.objectives[0]);
  offer("across", keys, across);
  offer("group", ["", ...groups], groups.find((key) => key !== across) ?? groups[0]);
  byId("response-view").hidden = !keys.length || !data.points.length;
  byId("fronts-view").hidden = data.objectives.length < 2;
  listRuns();
  draw();
}

start();
