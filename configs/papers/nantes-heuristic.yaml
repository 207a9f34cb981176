title: "Nantes: a fast heuristic"
source: Mallégol et al., "A fast heuristic algorithm for multi-energy system design".
summary: >
  The paper solves the Nantes system, with 9 adapted triangles, by rounding the relaxation and searching
  locally. That is our `local-search` engine. Our optimum is that of `stepwise`, proven to 0.01 % of the cost reduction. Here
  solution 1 is the most renewable of ten. [The full year](heuristic-year.md) has a page of its own.
published: ../../data/published/nantes-heuristic.yaml

inputs:
  - {what: "Technologies, costs and prices", origin: published, note: Tables 2 and 3}
  - {what: Reference system, origin: published, note: Equation 3}
  - {what: Discount rate and lifetime, origin: assumed, note: 5 % over 20 years}
  - {what: Collectors at night, origin: assumed, note: "Equation 1j goes negative, and is clipped at 0"}
  - {what: Algorithm 2, origin: assumed, note: "The relaxation leaves its binaries open, so the largest is taken to be that of the piece with most weight. An infeasible rounding is repaired"}
  - {what: Algorithm 3, origin: assumed, note: The guard of line 6 is read as n > 1}
  - {what: Hourly demands and weather, origin: fitted, note: "Generated to match the yearly totals and weekly statistics of [the linearisation paper](nantes-linearisation.md), and no result"}

studies:
  optimum:
    case: &case ../nantes-reduction.yaml
    set: {time.steps: 168, study.engine: stepwise}
    grid: &weeks {time.start: [2019-02-15, 2019-06-14, 2019-09-20]}
  heuristic:
    case: *case
    set: {time.steps: 168, study.engine: local-search}
    grid: *weeks
  whole_model:
    case: *case
    set: {time.steps: 168, study: {objectives: [cost], engine: highs, time_limit: 20}}
    grid: *weeks
  cheapest:
    case: *case
    set: {time.steps: 168, study: {objectives: [cost], engine: local-search}}
    grid: *weeks
  bounded_optimum:
    case: *case
    set: {time.steps: 168, study: {objectives: [cost_reduction], engine: stepwise}}
    variants: &middles  # about the middle of each front
      winter: {time.start: 2019-02-15, study.bounds.renewable_share.min: 7}
      summer: {time.start: 2019-06-14, study.bounds.renewable_share.min: 42}
      mid_season: {time.start: 2019-09-20, study.bounds.renewable_share.min: 21}
  bounded_heuristic:
    case: *case
    set: {time.steps: 168, study: {objectives: [cost_reduction], engine: local-search}}
    variants: *middles

tables:
  table_4:
    title: "Table 4: time for ten points"
    reason: >
      The paper's optimum is Gurobi's on the whole model, with 32 threads. Ours is `stepwise`, which also takes only
      seconds and gives a proof, so there is less time to save. Our heuristic runs on HiGHS.
    read: {table: summary, column: seconds, digits: 2}
    rows: &week_rows
      Winter: &winter {where: {time.start: 2019-02-15}}
      Summer: &summer {where: {time.start: 2019-06-14}}
      Mid-season: &mid_season {where: {time.start: 2019-09-20}}
    columns:
      Optimum: {study: optimum, unit: s}
      Heuristic: {study: heuristic, unit: s}
      Time saved: &saved
        {study: heuristic, against: optimum, table: fronts, where: {measure: seconds}, column: difference, per: {column: first}, scale: -100, unit: "%", digits: 3}
  whole_model:
    title: The least cost alone, against the whole model on HiGHS for at most 20 s
    reason: This is the paper's comparison, with a free solver on one thread. Where HiGHS stopped at its limit, the saving is a lower bound.
    read: {table: summary, digits: 2}
    rows: *week_rows
    columns:
      HiGHS: {study: whole_model, column: seconds, unit: s}
      Its gap: {study: whole_model, column: gap, scale: 100, unit: "%"}
      Heuristic: {study: cheapest, column: seconds, unit: s}
      Time saved: {<<: *saved, study: cheapest, against: whole_model}
  table_5:
    title: "Table 5: the heuristic's relative errors in both objectives"
    reason: >
      Equation 8 pairs the fronts' points in order. Near the least cost the front is almost flat, so our optimum's
      gap of 0.01 % leaves the share at that end, and with it all ten bounds, uncertain by about 1 %. These errors
      measure that shift more than the heuristic. The first finding compares the two under the same bounds.
    read: {study: heuristic, against: optimum, table: summary, digits: 2}
    rows: *week_rows
    columns:
      Largest error: {column: max_error}
      Mean error: {column: mean_error}
      SD: {column: std_error}
      Optimal points:
        {table: indicators, column: error, take: count, where: {indicator: cost_reduction, error: {max: 1e-4}}, reason: "We count the points whose cost reduction is within the optimum's own gap of 1e-4."}
  table_6:
    title: "Table 6: energy in the week"
    reason: >
      Our weeks match only the means and standard deviations of the paper's series. They agree least in mid-season,
      where our front reaches further and builds collectors, so that its fifth point is another design.
    read: {table: energy, column: energy, take: sum, scale: 1.9178082e-5, unit: MWh}  # 168 / 8760 / 1000
    rows:
      CHP heat: &chp_heat {where: {port: chp.byproduct.heat}}
      Gas boiler: &gas_boiler {where: {port: gas_boiler.output}}
      Electric boiler: &electric_boiler {where: {port: electric_boiler.output}}
      Collectors: &collectors {where: {port: solar_thermal.output}}
      CHP power: &chp_power {where: {port: chp.output}}
      PV: &pv {where: {port: [pv.output, feed_in.export]}}  # what is not sold
      Grid: {where: {port: grid.import}}
    columns: &solutions
      Winter 1 optimum: {<<: *winter, point: -1, study: optimum}
      Winter 1 heuristic: {<<: *winter, point: -1, study: heuristic}
      Summer 7 optimum: {<<: *summer, point: -7, study: optimum}
      Summer 7 heuristic: {<<: *summer, point: -7, study: heuristic}
      Mid-season 5 optimum: {<<: *mid_season, point: -5, study: optimum}
      Mid-season 5 heuristic: {<<: *mid_season, point: -5, study: heuristic}
  table_7_factors:
    title: "Table 7: capacity factors"
    reason: They differ with the energies of Table 6 and the sizes below.
    read: {table: energy, column: energy, take: sum, per: {column: potential}, scale: 100, unit: "%", digits: 3}
    rows:
      CHP heat:
        <<: *chp_heat
        reason: >
          Equation 11 as printed lacks a division by the electrical efficiency. With it, the paper's own energies
          and sizes give 78.4, 28.3 and 50.0 %, so its figures rest on a full load that is about 4 % lower.
      Gas boiler: *gas_boiler
      Electric boiler: *electric_boiler
      CHP power: *chp_power
      Collectors: *collectors
      PV: *pv
    columns: *solutions
  table_7_sizes:
    title: "Table 7: sizes"
    reason: >
      The gas boiler follows the week's peak of heat, and the collectors follow how heat and sun coincide. Means and
      standard deviations settle neither.
    read: {digits: 3}
    rows:
      Gas boiler: {column: size.gas_boiler, unit: kW}
      Electric boiler: {column: size.electric_boiler, unit: kW}
      CHP: {column: size.chp, unit: kW}
      Collectors: {column: size.solar_thermal, unit: m²}
      PV: {column: size.pv, unit: m²}
    columns: *solutions

findings:
  - claim: The heuristic's cost reduction is within 0.01 % of the optimum's.
    tests:
      - &error
        label: Largest error of the weeks' cheapest points
        study: heuristic
        against: optimum
        table: indicators
        where: {indicator: cost_reduction}
        point: 0
        column: error
        take: max
        scale: 100
        unit: "%"
        digits: 2
        max: 0.01
      - {<<: *error, label: Under the same bound on the share, study: bounded_heuristic, against: bounded_optimum}
  - claim: It is at least 97 % faster than a MILP solver on the whole model.
    tests:
      - {<<: *saved, label: Mean time saved at least cost, study: cheapest, against: whole_model, take: sum, min: 97}
  - claim: At least half of each technology's hourly flows are the same as in the optimum.
    tests:
      - {label: Least share of hours within 1 % of the peak, study: heuristic, against: optimum, table: dispatch, column: close_steps, take: min, scale: 100, unit: "%", digits: 2, min: 50}
  - claim: Collectors are built only in winter, at the renewable end.
    tests:
      - &area {<<: *summer, label: Most in summer, study: optimum, column: size.solar_thermal, take: max, unit: m², max: 1}
      - {<<: [*mid_season, *area], label: Most in mid-season}
      - {<<: [*winter, *area], label: Winter's cheapest, point: 0}
      - {<<: [*winter, *area], label: Winter's most renewable, point: -1, min: 1, max: null}
    note: In our generated mid-season week, enough heat is needed in sunny hours for collectors to raise the share.

figures:
  fronts:
    kind: lines
    caption: The fronts of the three weeks.
    x: {column: renewable_share, label: "Renewable share, %"}
    y: {column: cost_reduction, label: "Cost reduction, %"}
    series: {Optimum: {study: optimum}, Heuristic: {study: heuristic}}
    panels: *week_rows
