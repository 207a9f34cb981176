title: "Nantes: a fast heuristic"
source: Mallégol et al., "A fast heuristic algorithm for multi-energy system design".
summary: >-
  The paper solves three weeks of the Nantes system, with 9 adapted triangles, by rounding the relaxation and
  searching locally. That is our `local-search` engine. Our optimum is that of `stepwise`, proven to about 0.001 % of the
  cost reduction. Here solution 1 is the most renewable of ten. [The full year](heuristic-year.md) has a page of its own.
published: ../../data/published/nantes-heuristic.yaml

inputs:
  - {what: "Technologies, costs and prices", origin: published, note: Tables 2 and 3}
  - {what: Reference system, origin: published, note: Equation 3}
  - {what: Discount rate and lifetime, origin: assumed, note: 5 % over 20 years}
  - {what: Collectors at night, origin: assumed, note: "Equation 1j goes negative, and is clipped at 0"}
  - {what: Algorithm 2, origin: assumed, note: "The relaxation leaves its binaries open, so the largest is taken to be that of the piece with most weight. An infeasible rounding is repaired"}
  - {what: Algorithm 3, origin: assumed, note: The guard of line 6 is read as n > 1}
  - {what: Hourly demands and weather, origin: generated, note: "To match the yearly totals and weekly statistics of [the linearisation paper](nantes-linearisation.md)"}
  - what: No lag between cold and heat demand
    origin: fitted
    note: >-
      `inertia: 0` in `data/nantes/recipe.yaml`, which brings the best renewable share near the paper's. The rows
      "without the fit" are the heuristic's, with the recipe's usual 6 hours. A cell is marked if that moves it by
      over 5 % of the paper's figure, or lowers its score.

studies:
  optimum:
    case: &case ../nantes-reduction.yaml
    set: {time.steps: 168, study.engine: stepwise, study.gap: 1e-5, study.time_limit: 120}
    grid: &weeks {time.start: [2019-02-15, 2019-06-14, 2019-09-20]}
  heuristic:
    case: *case
    set: {time.steps: 168, study.engine: local-search}
    grid: *weeks
  lagged:
    case: *case
    series: {site: {recipe: ../../data/nantes/recipe.yaml, set: {columns.heat_kw.inertia: 6}}}
    set: {time.steps: 168, study.engine: local-search}
    grid: *weeks
  whole_model:
    case: *case
    set: {time.steps: 168, study: {objectives: [cost], engine: highs, time_limit: 60}}
    grid: *weeks
  cheapest:
    case: *case
    set: {time.steps: 168, study: {objectives: [cost], engine: local-search}}
    grid: *weeks
  bounded_optimum:
    case: *case
    set: {time.steps: 168, study: {objectives: [cost_reduction], engine: stepwise, gap: 1e-5, time_limit: 60}}
    variants: &middles  # about the middle of each front
      Winter: {time.start: 2019-02-15, study.bounds.renewable_share.min: 7}
      Summer: {time.start: 2019-06-14, study.bounds.renewable_share.min: 42}
      Mid-season: {time.start: 2019-09-20, study.bounds.renewable_share.min: 21}
  bounded_heuristic:
    case: *case
    set: {time.steps: 168, study: {objectives: [cost_reduction], engine: local-search}}
    variants: *middles

tables:
  table_4:
    title: "Table 4: time for ten points"
    reason: >-
      The paper's optimum is Gurobi's on the whole model, with 32 threads. Ours is that of `stepwise`, which is much
      quicker, so there is less time to save. In winter, it spends most of its time on two points, and in summer it
      is quicker than the heuristic. Ours are CPU times, with building, verifying and writing.
    scored: false
    read: {table: summary, column: cpu_seconds, digits: 2}
    rows: &week_rows
      Winter: &winter {where: {time.start: 2019-02-15}}
      Summer: &summer {where: {time.start: 2019-06-14}}
      Mid-season: &mid_season {where: {time.start: 2019-09-20}}
    columns:
      Optimum: {study: optimum, unit: s}
      Heuristic: {study: heuristic, unit: s}
      Time saved: &saved {study: heuristic, per: {study: optimum}, scale: -100, plus: 100, unit: "%", digits: 3}
  whole_model:
    title: The least cost alone, against the whole model on HiGHS for at most 60 s
    reason: >-
      This is the paper's comparison, with a free solver on one thread. Since the limit is wall time, so are these
      times. Where HiGHS stopped at it, the saving is a lower bound.
    read: {table: summary, column: seconds, digits: 2}
    rows: *week_rows
    columns:
      HiGHS: {study: whole_model, unit: s}
      Its gap: {study: whole_model, column: gap, scale: 100, unit: "%"}
      Heuristic: {study: cheapest, unit: s}
      Time saved: {<<: *saved, study: cheapest, per: {study: whole_model}}
  table_5:
    title: "Table 5: the heuristic's relative errors in both objectives"
    reason: >-
      Equation 8 pairs the fronts' points in order. Near the least cost a front is almost flat, so solutions of nearly
      the same cost differ in their share, by up to 0.3 %. That shifts all ten bounds, and these errors measure the
      shift more than the heuristic. The next table is free of it.
    read: &errors {study: heuristic, against: optimum, table: summary, digits: 2}
    rows: *week_rows
    columns:
      Largest error: {column: max_error}
      Mean error: {column: mean_error}
      SD: {column: std_error}
      Optimal points: &optimal
        table: indicators
        column: error
        take: count
        where: {indicator: cost_reduction, error: {max: 1e-5}}
        reason: We count the points whose cost reduction is within the optimum's own gap of 1e-5.
  same_bound:
    title: The relative error in cost reduction, where both solve the same problem
    reason: The second column asks both for the same renewable share, near the middle of the front.
    read: {<<: *errors, table: indicators, where: {indicator: cost_reduction}, column: error}
    rows:
      Winter: {where: {time.start: 2019-02-15, variant: Winter}}
      Summer: {where: {time.start: 2019-06-14, variant: Summer}}
      Mid-season: {where: {time.start: 2019-09-20, variant: Mid-season}}
    columns:
      At least cost: {point: 0, where: {variant: null}}
      Under one bound: {study: bounded_heuristic, against: bounded_optimum, where: {time.start: null}}
  table_6:
    title: "Table 6: energy in the week"
    reason: >
      Our weeks match only the means and standard deviations of the paper's series. They agree least in mid-season,
      where our front reaches further and builds collectors, so that its fifth point is another design.
    unfitted: {study: lagged}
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
    unfitted: {study: lagged}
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
    unfitted: {study: lagged}
    read: {digits: 3}
    rows:
      Gas boiler: {column: size.gas_boiler, unit: kW}
      Electric boiler: {column: size.electric_boiler, unit: kW}
      CHP: {column: size.chp, unit: kW}
      Collectors: {column: size.solar_thermal, unit: m²}
      PV: {column: size.pv, unit: m²}
    columns: *solutions

findings:
  - claim: The heuristic's largest error is 6.6e-5, and its mean error 2.3e-6 (section 4.3).
    tests:
      - {<<: *errors, label: Largest, column: max_error, take: max, about: 6.6e-5}
      - {<<: *errors, label: Mean, column: mean_error, take: mean, about: 2.3e-6}
    note: These are the errors of Table 5. Where both solve the same problem, ours are below 5e-6.
  - claim: It finds the optimum in 14 of the 30 solutions (section 4.3).
    tests:
      - {<<: *errors, label: Points within 1e-5 in cost reduction, table: indicators, column: error, take: count,
         where: {indicator: cost_reduction, error: {max: 1e-5}}, about: 14}
    note: Ours counts as optimal within the gap of our optimum, which is a looser test than the paper's.
  - claim: It is 99 % faster than a MILP solver on the whole model (section 4.3).
    tests:
      - {label: Its share of the solver's time at least cost, study: cheapest, table: summary, column: seconds, take: sum,
         per: {study: whole_model}, scale: 100, unit: "%", digits: 2, about: 1}
    note: >-
      We test one point of each week. HiGHS does not finish even that, so the share rests on our limit of 60 s.
      With a longer limit it would be smaller.
  - claim: At least half of each technology's hourly flows are the same as in the optimum, and mostly over 90 % (section 4.3).
    tests:
      - &same {<<: *errors, label: Least share of hours, table: dispatch, column: close_steps, take: min, scale: 100, unit: "%", min: 50}
      - {<<: *same, label: Median share, take: median, digits: 3, min: 90}
    note: The paper reads this from box plots. We count flows as the same within 1 % of their peak.
  - claim: Sizes differ from the optimum's by at most 0.8 % (section 4.3).
    tests:
      - {<<: *errors, label: Largest difference in the CHP or a boiler, table: sizes, column: error, take: max,
         where: {technology: [chp, gas_boiler, electric_boiler]}, scale: 100, unit: "%", max: 0.8}
  - claim: Collectors are built only in winter, at the renewable end (section 4.3).
    tests:
      - &area {<<: *summer, label: Most in summer, study: optimum, column: size.solar_thermal, take: max, unit: m², max: 1}
      - {<<: [*mid_season, *area], label: Most in mid-season}
      - {<<: [*winter, *area], label: Winter's cheapest, point: 0}
      - {<<: [*winter, *area], label: Winter's most renewable, point: -1, min: 1, max: null}
    note: In our generated mid-season week, enough heat is needed in sunny hours for collectors to raise the share.

labels: {chp: CHP, pv: PV, feed_in: Sold, solar_thermal: Collectors}

figures:
  fronts:
    kind: lines
    caption: The fronts of the three weeks.
    x: {column: renewable_share, label: "Renewable share, %"}
    y: {column: cost_reduction, label: "Cost reduction, %"}
    series: {Optimum: {study: optimum}, Heuristic: {study: heuristic}}
    panels: *week_rows
  differences:
    kind: lines
    caption: "Figure 2: how far the heuristic's hourly flows lie from the optimum's, in the hour where they differ most."
    read: {study: heuristic, against: optimum, table: dispatch}
    x: {column: point, label: "Point, from the cheapest"}
    y: {column: max_change, label: "Largest difference, kW"}
    series:
      CHP power: *chp_power
      CHP heat: *chp_heat
      Gas boiler: *gas_boiler
      Electric boiler: *electric_boiler
      Grid: {where: {port: grid.import}}
    panels: *week_rows
  week:
    kind: dispatch
    caption: "Figure 3: solution 8 of the winter week."
    read: {<<: *winter, point: -8}
    carriers: [electricity, heat]
    panels: {Optimum: {study: optimum}, Heuristic: {study: heuristic}}

not_drawn: Figure 1 explains the triangles.
