title: "Nantes: the heuristic over the full year"
source: Mallégol et al., "A fast heuristic algorithm for multi-energy system design", sections 4.3 and 5.
summary: >
  The paper could not prove an optimum for the year, and leaves open how far [its heuristic](nantes-heuristic.md)
  is from one. Here `stepwise` and `local-search` each find the least cost. Points with a bound on the renewable
  share are left out: with that row over all hours, the heuristic's LPs take HiGHS more than ten minutes a point.
published: ../../data/published/nantes-heuristic.yaml

inputs:
  - {what: "Technologies, costs and prices", origin: published, note: Tables 2 and 3}
  - {what: Discount rate and lifetime, origin: assumed, note: 5 % over 20 years}
  - {what: Hourly demands and weather, origin: fitted, note: "Generated to match yearly totals and weekly statistics, and no result"}

studies:
  optimum:
    case: &case ../nantes-reduction.yaml
    set: {study: {objectives: [cost], engine: stepwise, gap: 1e-5, time_limit: 300}}
  heuristic:
    case: *case
    set: {study: {objectives: [cost], engine: local-search}}
  front:
    case: *case
    set: {study.engine: stepwise, study.gap: 1e-3}  # the paper's gap

tables:
  distance:
    title: Distance from the optimum
    reason: >
      The excess is relative to the best solution of `stepwise`, and is true to within that solution's gap.
      The heuristic's own gap, to its relaxation, is all that it can prove alone.
    read: {digits: 2}
    rows:
      Least cost: {}
    columns:
      Optimum: {study: optimum, column: cost, unit: EUR/year}
      Its gap: {study: optimum, column: gap, scale: 100, unit: "%"}
      Its time: {study: optimum, table: summary, column: seconds, unit: s}
      Heuristic: {study: heuristic, column: cost, unit: EUR/year}
      Excess: &excess
        {study: heuristic, against: optimum, table: indicators, where: {indicator: cost}, column: error, scale: 100, unit: "%"}
      Error in cost reduction: {<<: *excess, where: {indicator: cost_reduction}}
      Own gap: {study: heuristic, column: gap, scale: 100, unit: "%"}
      Time: {study: heuristic, table: summary, column: seconds, unit: s}
  year:
    title: Ten points at a gap of 0.1 %
    reason: The paper gives the whole model to Gurobi on 32 threads. Ours is `stepwise`.
    rows: {Optimum: {study: front}}
    columns: {Time: {table: summary, column: seconds, unit: s, digits: 2}}

findings:
  - claim: Over the year the heuristic is as close to the optimum as over a week (the paper's open question).
    tests:
      - {<<: *excess, label: Error in cost reduction, where: {indicator: cost_reduction}, take: max, digits: 2, max: 0.01}
