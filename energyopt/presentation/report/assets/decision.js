// One point in plain sentences, and what a kWh costs in it.
"use strict";

function showDecision({ row }) {
  byId("decision-title").textContent = data.points.length > 1 ? `The decision, for point ${row.point} of ${data.points.length} designs` : "The decision";
  byId("answers").replaceChildren(...data.decisions[row.point].flatMap(([question, answer]) => [element("dt", {}, question), element("dd", {}, answer)]));
}

function showUnitCosts({ row }) {
  const { unitCosts = [], ownSupply = [] } = data.money.points[row.point];
  const money = data.money.currency;
  const columns = [
    ...(data.district ? [{ title: "Site", value: ({ site }) => site }] : []),
    { title: "Demand for", value: ({ carrier }) => carrier || "(serves no demand)" },
    { title: "Energy", unit: "MWh/year", value: ({ kwh }) => kwh && kwh / 1000 },
    { title: "Share of the cost", unit: `${money}/year`, value: ({ cost }) => cost },
    { title: "A kWh", unit: money, value: ({ per_kwh }) => per_kwh },
    ...(unitCosts.some(({ before }) => before) ? [{ title: "A kWh before", unit: money, value: ({ before }) => before }] : []),
  ];
  byId("unit-costs").hidden = !unitCosts.length;
  byId("unit-cost-table").replaceChildren(table(columns, unitCosts));
  byId("own-supply").replaceChildren(...ownSupply.map(([carrier, [sufficiency, consumption]]) => element("p", {},
    `Self-sufficiency in ${carrier} is ${sufficiency.toFixed(0)} %: that much of what is used is not bought. `
    + `Self-consumption is ${consumption.toFixed(0)} %: that much of what is made is not sold.`)));
}
