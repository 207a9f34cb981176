title: "Nantes: the heuristic over the full year"
source: Mallégol et al., "A fast heuristic algorithm for multi-energy system design", sections 4.3 and 5.
summary: >-
  The paper could not prove an optimum for the year, and leaves open how far [its heuristic](nantes-heuristic.md)
  is from one. Here `local-search` and `stepwise` each find a front of ten points, and the least cost alone. The paper
  gives only times and mean differences for the year, so there are no cells to score.
published: ../../data/published/nantes-heuristic.yaml

inputs:
  - {what: "Technologies, costs and prices", origin: published, note: Tables 2 and 3}
  - {what: Discount rate and lifetime, origin: assumed, note: 5 % over 20 years}
  - {what: Hourly demands and weather, origin: generated, note: To match yearly totals and weekly statistics}
  - what: No lag between cold and heat demand
    origin: fitted
    note: "`inertia: 0` in `data/nantes/recipe.yaml`. It shapes the front, but both methods solve the same case."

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
  heuristic_front:
    case: *case
    set: {study.engine: local-search}

tables:
  year:
    title: Time for ten points (section 4.3)
    reason: >-
      The paper's optimum is Gurobi's on the whole model, and its heuristic's LPs are Gurobi's too, on 32 threads.
      Ours are CPU times: `stepwise` to the same gap of 0.1 %, and the same heuristic with our barrier method for its LPs.
    scored: false
    rows: {Optimum: {study: front}, Heuristic: {study: heuristic_front}}
    columns: {Time: {table: summary, column: cpu_seconds, unit: s, digits: 2}}
  distance:
    title: The paper's open question, how far the heuristic is from the optimum
    reason: >-
      The excess is relative to the best solution of `stepwise`, and is true to within that solution's gap.
      The heuristic's own gap, to its relaxation, is all that it can prove alone.
    read: {digits: 2}
    rows:
      Least cost: {}
    columns:
      Optimum: {study: optimum, column: cost, unit: EUR/year}
      Its gap: {study: optimum, column: gap, scale: 100, unit: "%"}
      Heuristic: {study: heuristic, column: cost, unit: EUR/year}
      Excess: {study: heuristic, column: cost, per: {study: optimum}, scale: 100, plus: -100, unit: "%"}
      Own gap: {study: heuristic, column: gap, scale: 100, unit: "%"}

findings:
  - claim: The heuristic finds the year's ten points in 549.9 s (section 4.3).
    tests: [{label: CPU time, study: heuristic_front, table: summary, column: cpu_seconds, unit: s, digits: 2, about: 549.9}]
    note: Ours is on another machine and with another solver, so it could match only by chance.
  - claim: It is over 99.9 % faster than an exact method that stops at a gap of 0.1 % (sections 4.3 and 5).
    tests:
      - {label: Time saved, study: heuristic_front, table: summary, column: cpu_seconds, per: {study: front},
         scale: -100, plus: 100, unit: "%", digits: 3, min: 99.9}
    note: Our exact method is `stepwise`, which is the quicker of the two. We have not given the whole year to a MILP solver.
  - claim: On average its cost reduction is 1.1 % better than that method's, and its renewable share 1.7 % worse (section 4.3).
    tests:
      - &mean {label: Cost reduction, study: heuristic_front, column: cost_reduction, take: mean, per: {study: front},
               scale: 100, plus: -100, unit: "%", digits: 2, about: 1.1}
      - {<<: *mean, label: Renewable share, column: renewable_share, about: -1.7}
    note: >-
      Our two fronts agree but for the last point. There the front falls steeply, and the heuristic goes to a slightly
      higher share than the gap asks of `stepwise`.

figures:
  fronts:
    kind: lines
    caption: The year's front by both methods. The paper has no figure of it.
    x: {column: renewable_share, label: "Renewable share, %"}
    y: {column: cost_reduction, label: "Cost reduction, %"}
    series: {"Exact, to 0.1 %": {study: front}, Heuristic: {study: heuristic_front}}
