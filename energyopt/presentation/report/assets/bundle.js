// The report of a bundle: choosing a point redraws every view.
"use strict";

let chosen;

async function choose(number) {
  const point = (chosen = data.points.find(({ row }) => row.point === number));
  const rows = point.series && (await unpacked(point.series));
  if (point !== chosen) return;
  byId("point").value = number;
  byId("previous").disabled = point === data.points[0];
  byId("next").disabled = point === data.points.at(-1);
  markSolution(point);
  showDecision(point);
  showUnitCosts(point);
  showIndicators(point);
  showSizes(point);
  drawOperation(point, rows);
  await Promise.all([drawFront(point), drawCosts(point), drawSankey(point), drawMoney(point, rows), drawDistrict(point), drawPathway(point), drawOutages(point)]);
  document.body.dataset.shown = number;
  document.body.dataset.site = chosenSite;
  document.body.dataset.stage = byId("stage").value;
}

function showFullYear() {
  const columns = Object.keys(data.fullYear[0]).map((heading) => {
    const [title, unit] = heading.split(", ");
    return { title, unit, value: (row) => row[heading], isExact: true };
  });
  byId("full-year").hidden = false;
  byId("full-year-table").append(table(columns, data.fullYear));
}

function listTables() {
  byId("tables").hidden = !data.tables.length;
  for (const { name, count, rows } of data.tables) {
    const columns = Object.keys(rows[0] ?? {}).map((title) => ({ title, value: (row) => row[title], isExact: true }));
    const part = count > rows.length ? ` (the first ${rows.length} of ${formatted(count)} rows)` : "";
    byId("tables").append(element("details", {},
      element("summary", {}, `${name}.csv${part}`),
      element("div", { className: "scroll" }, table(columns, rows))));
  }
}

async function start() {
  const step = (by) => () => choose(data.points[data.points.indexOf(chosen) + by].row.point);
  byId("point").append(...data.points.map(({ row }) =>
    element("option", { value: row.point }, `Point ${row.point}${row.point === data.knee ? " (knee)" : ""}`)));
  byId("point").onchange = (event) => choose(Number(event.target.value));
  byId("previous").onclick = step(-1);
  byId("next").onclick = step(1);
  byId("choices").hidden = data.points.length === 1;
  for (const id of ["previous", "point", "next"]) byId(id).hidden = data.points.length === 1;
  byId("toolbar").hidden = data.points.length === 1 && !data.district && !data.pathway;
  describeChoices();
  listSolutions(choose);
  layOutOperation();
  listTables();
  if (data.district) offerSites();
  if (data.pathway) offerStages();
  if (data.fullYear) showFullYear();
  if (data.scenarios) await showScenarios();
  await choose(data.points[0].row.point);
  byId("front").on("plotly_click", ({ points: [{ customdata }] }) => customdata !== undefined && choose(customdata));
  if (data.district) byId("map").on("plotly_click", ({ points: [{ customdata }] }) => customdata && chooseSite(customdata));
}

start();
