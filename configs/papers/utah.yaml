title: The Utah campus
source: Ghaemi et al. (2022), on MILP and NSGA-II for the operation of a district energy system under uncertainty.
summary: >-
  A fixed plant serves four buildings on eleven representative days. Each of 10,000 sampled years gets a front of cost
  against CO2, once exactly and once by NSGA-II. The paper's hourly series are not public, and its results do not
  follow from its inputs as printed. We inferred two readings from those results: the PV limit of 160 W/m² caps the
  irradiance, and the boilers lose nothing. Most cells follow from these two, which leaves only wind, the battery and the cheapest CHP to score.
published: ../../data/published/utah.yaml

inputs:
  - {what: "Plant, gas price and gas emissions", origin: published, note: Tables A.1 to A.6}
  - {what: "Representative days, bins, points and NSGA-II's settings", origin: published, note: Sections 2.4 to 2.6}
  - what: Electricity price and grid emission factor
    origin: published
    note: >-
      0.068 USD/kWh and 1593 lb/MWh, from the settings of the authors' public sizing tool. Table A.1 prints 0.069,
      but Table 3's costs follow from its flows only with 0.068.
  - {what: Units and discounting for sizing, origin: published, note: "From the same tool: see `configs/utah-sizing.yaml`"}
  - what: The PV limit of 160 W/m²
    origin: fitted
    note: >-
      The text applies it to the panels' output. We apply it to the irradiance, which we inferred from Table 3's solar
      energy. The solar, grid, CO2 and cost rows follow from it.
  - what: Boiler efficiency
    origin: fitted
    note: >-
      1 in place of the printed 0.8. Along Table 3's front, boiler gas rises by 1,069 MWh, which is exactly the heat
      that the CHP stops giving. Boiler gas and every point but the cheapest follow from it. The sizing uses 0.8.
  - what: The CHP's O&M
    origin: fitted
    note: On electricity, where equation 4 has it on fuel. Only so do Table 3's costs follow from its flows.
  - {what: Demand totals of one variant, origin: fitted, note: "6,744 MWh of electricity and 1,245 MWh of heat, as Table 3's flows sum to"}
  - {what: Hourly demands, origin: generated, note: "To Table 1's totals and the monthly heat of the authors' meters"}
  - {what: Weather history, origin: generated, note: From Salt Lake City's monthly means}
  - {what: Distribution of the grid factor, origin: assumed, note: "Beta(4, 4) within 3 % of the mean"}

studies:
  exact:
    case: &case ../utah.yaml
    set: &capped
      generators.pv.availability.power_density: 0.036561  # what 160 W/m2 of sun give: 0.16 x 0.23317 x 0.98
  nsga2: {case: *case, set: {<<: *capped, study.method: nsga2, scenarios.count: 50}}
  paired: {case: *case, set: {<<: *capped, scenarios.count: 50}}  # the same years as nsga2
  table_3_demands:
    case: *case
    set:
      <<: *capped
      demands.power.profile: {scale: 0.91084, series: meters.electricity_kw}  # 6,743.5 of 7,403.6 MWh
      demands.hot_water.profile: {scale: 0.71931, series: meters.heat_kw}     # 1,245.1 of 1,731.0 MWh
      scenarios.count: 2000
  as_printed:
    case: *case
    set: {converters.boilers.efficiency: 0.8, converters.boilers.variable_om: 0.00405, scenarios.count: 2000}
  all_days: {case: *case, set: {<<: *capped, time: null, scenarios: null, study.objectives: [cost]}}
  sizing: {case: ../utah-sizing.yaml, set: *capped}

tables:
  table_3:
    title: "Table 3: means of the exact fronts"
    reason: >-
      Our demands are Table 1's, 7,404 MWh of electricity and 1,731 MWh of heat. Table 3's own flows sum to only 6,744
      and 1,245 MWh, which explains most of the difference in grid, CO2 and cost: see the next table. Our CHP alone
      can cover the heat at least cost. Our capped PV never exceeds the demand, so the battery never charges. Equation
      10 gives thousands of kWh of wind at Salt Lake City's mean of 4.1 m/s, so the paper's unit may be MWh.
    read: &mean {study: exact, table: scenario_summary, column: mean}
    columns: &points
      Least cost: {where: {point: 0}}
      Middle: {where: {point: 5}}
      Least CO2: {where: {point: 10}}
    rows: &means
      Boiler gas: &boilers {where: {quantity: energy.boilers.input}, scale: -0.001, unit: MWh, fitted: true}
      CHP gas: &chp {where: {quantity: energy.chp.input}, scale: -0.001, unit: MWh, fitted: [Middle, Least CO2]}
      Battery charge: &battery {where: {quantity: energy.battery.charge}, scale: -0.001, unit: MWh}
      Grid: &grid {where: {quantity: energy.grid.import}, scale: 0.001, unit: MWh, fitted: true}
      Solar: &solar {where: {quantity: energy.pv.output}, scale: 0.001, unit: MWh, fitted: true}
      Wind: &wind {where: {quantity: energy.wind.output}, scale: 1, unit: kWh}
      CO2: &co2 {where: {quantity: co2}, scale: 0.001, unit: t, fitted: true}
      Cost: &cost {where: {quantity: cost}, scale: 0.001, unit: kUSD, fitted: true}
  table_3_demands:
    title: Table 3's means, with the demand totals that its own flows imply†
    reason: >-
      Every cell here follows from fitted inputs. Grid, CO2 and cost come within about 3 %. Our boilers can still take
      over nearly all of the heat, where the paper's cleanest point keeps some CHP. It has 2,000 years.
    published: table_3
    scored: false
    read: {<<: *mean, study: table_3_demands}
    columns: *points
    rows: &large_means {Boiler gas: *boilers, CHP gas: *chp, Grid: *grid, Solar: *solar, CO2: *co2, Cost: *cost}
  as_printed:
    title: Table 3's means, with the PV limit and the boilers as printed
    reason: >-
      This is what the paper's text gives: more than twice its solar energy, and a front of one point. It has 2,000
      years.
    published: table_3
    scored: false
    read: {<<: *mean, study: as_printed}
    columns: *points
    rows: *large_means
  table_3_std:
    title: "Table 3: standard deviations"
    reason: >-
      The spreads follow from the hourly history, and ours is generated. Its electricity demand varies less than the
      paper's results imply, and its heat more.
    read: &std {<<: *mean, column: std}
    columns: *points
    rows: &spreads
      <<: *means
      Boiler gas: {<<: *boilers, scale: 0.001}
      CHP gas: {<<: *chp, scale: 0.001}
      Battery charge: {<<: *battery, scale: 0.001}
  table_3_cv:
    title: "Table 3: coefficients of variation"
    reason: >-
      These are the standard deviations over the means. A flow that is always 0 has none, and counts as a miss.
    read: &cv {<<: *std, per: {column: mean}, digits: 3}
    columns: *points
    rows: &variations
      Boiler gas: {<<: *boilers, scale: -100, unit: "%"}
      CHP gas: {<<: *chp, scale: -100, unit: "%"}
      Battery charge: {<<: *battery, scale: -100, unit: "%"}
      Grid: {<<: *grid, scale: 100, unit: "%"}
      Solar: {<<: *solar, scale: 100, unit: "%"}
      Wind: {<<: *wind, scale: 100, unit: "%"}
      CO2: {<<: *co2, scale: 100, unit: "%"}
      Cost: {<<: *cost, scale: 100, unit: "%"}
  ranges:
    title: The range over all years and points (section 3.2)
    reason: >-
      Our range lies higher, as our means do, and is narrower, as our spreads are.
    fitted: true
    read: {study: exact, table: scenarios, scale: 0.001}
    rows: {Cost: {column: cost, unit: kUSD}, CO2: {column: co2, unit: t}}
    columns: {Lowest: {take: min}, Highest: {take: max}}
  table_4:
    title: "Table 4: means of NSGA-II's fronts"
    reason: >-
      NSGA-II ran the first 50 years, with the paper's population and generations. Table 3's reasons hold. It also
      stops short of both ends of the front, where the paper's reaches the cheap end.
    read: {<<: *mean, study: nsga2}
    columns: *points
    rows: *means
  table_4_std:
    title: "Table 4: standard deviations"
    reason: From 50 years, a standard deviation is uncertain by about 10 %. Otherwise Table 3's reasons hold.
    read: {<<: *std, study: nsga2}
    columns: *points
    rows: *spreads
  table_4_cv:
    title: "Table 4: coefficients of variation"
    reason: These are the standard deviations over the means.
    read: {<<: *cv, study: nsga2}
    columns: *points
    rows: *variations
  table_5:
    title: "Table 5: time"
    reason: >-
      Ours is a study's CPU time on another machine, divided by its years and their eleven days. The exact method
      solves them in batches. The paper's whole study took 70 hours on a laptop. That is about 10,000 times 24 s, so
      its times may be for a year's eleven days and not for one.
    scored: false
    rows: {MILP: {study: exact}, NSGA-II: {study: nsga2}}
    columns:
      Time for a day:
        {table: summary, column: cpu_seconds, scale: 0.090909, unit: s, digits: 2,
         per: &served {table: scenario_summary, column: served, where: {quantity: cost, point: 0}}}
      Years: {<<: *served, digits: 6}
      Whole study: {table: summary, column: cpu_seconds, unit: s, digits: 2}
  plant:
    title: The cheapest plants of the two-stage sizing
    reason: >-
      The paper chose its fourth point, the cheapest with every technology. Its points come from a genetic search and
      ours are evenly spaced in CO2, so the two fourth points are not the same design. Our front adds PV first, and
      the large CHP and wind only at its clean end. It never builds a battery.
    scored: false
    read: {study: sizing}
    rows: {Cheapest: {point: 0}, Second: {point: 1}, Third: {point: 2}, Fourth: {point: 3}, Cleanest: {point: -1}}
    columns:
      CHP: {column: size.chp, unit: kW}
      Small CHP: {column: size.small_chp, unit: kW}
      Boilers: {column: size.boilers, unit: kW}
      PV: {column: size.pv, unit: m²}
      Wind: {column: size.wind, unit: kW}
      Battery: {column: size.battery, unit: kWh}

findings:
  - claim: Both methods find almost the same cost and CO2 (sections 3.1 and 3.3).
    tests:
      - &same
        {<<: *mean, label: "Mean least cost, NSGA-II against exact", study: nsga2, where: {quantity: cost, point: 0},
         per: {study: paired}, scale: 100, plus: -100, unit: "%", digits: 2, max: 0.02}
      - {<<: *same, label: Mean least CO2, where: {quantity: co2, point: 10}, max: 0.2}
    note: >-
      Both solve the same 50 years. The paper calls 0.02 % negligible, and its own least CO2 differs by 0.15 %.
  - claim: Cost and CO2 vary alike under both methods (section 3.3).
    tests:
      - &alike {<<: *same, label: "Standard deviation of the least cost, NSGA-II against exact", column: std, min: -1, max: 1}
      - {<<: *alike, label: Of the least CO2, where: {quantity: co2, point: 10}}
    note: The paper's differ by at most 0.1 %.
  - claim: The exact method is 2.5 times as fast as NSGA-II (section 3.4).
    tests: [{label: "CPU time, NSGA-II over exact", study: nsga2, table: summary, column: cpu_seconds, per: {study: paired}, digits: 2, min: 2.5}]
  - claim: Cost and CO2 vary by at most 2.6 % between years, at every point (section 3.3).
    fitted: true
    tests:
      - &varies {<<: *cv, label: Cost at least cost, where: {quantity: cost, point: 0}, scale: 100, unit: "%", max: 2.6}
      - {<<: *varies, label: Cost at least CO2, where: {quantity: cost, point: 10}}
      - {<<: *varies, label: CO2 at least cost, where: {quantity: co2, point: 0}}
      - {<<: *varies, label: CO2 at least CO2, where: {quantity: co2, point: 10}}
  - claim: The same, with the PV limit and the boilers as printed.
    tests:
      - {<<: *varies, label: Cost, study: as_printed}
      - {<<: *varies, label: CO2, study: as_printed, where: {quantity: co2, point: 0}}
  - claim: Less CO2 costs more, and takes more of the grid and less of the CHP (section 3.3).
    fitted: true
    tests:
      - &along {<<: *mean, label: "Grid, least CO2 over least cost", where: {quantity: energy.grid.import, point: 10}, per: {where: {point: 0}}, min: 1.01}
      - {<<: *along, label: CHP gas, where: {quantity: energy.chp.input, point: 10}, min: null, max: 0.99}
  - claim: The same, with the PV limit and the boilers as printed.
    tests: [{<<: *along, study: as_printed}]
    note: >-
      With boilers of 80 %, the CHP is both cheaper and cleaner whenever the grid emits over 0.303 kg/kWh, and it
      emits 0.332. The front is then one point.
  - claim: Wind varies most, by 347 %, and the battery's charge by 145 % (section 3.3).
    tests:
      - {<<: *varies, label: Wind, where: {quantity: energy.wind.output, point: 0}, min: 277, max: 416}
      - {<<: *mean, label: Mean charge, where: {quantity: energy.battery.charge, point: 0}, scale: -1, unit: kWh, min: 1}
  - claim: Representative days change cost and CO2 by 9 % (section 4).
    tests:
      - {label: "Least cost, against all 365 days", study: exact, point: 0, column: cost, per: {study: all_days},
         scale: 100, plus: -100, unit: "%", digits: 2, min: 7.2, max: 10.8}
    note: Our days are the means of their groups, which keeps every total.
  - claim: The three cheapest plants have neither wind turbines nor batteries (section 2.1).
    tests:
      - &none {label: Wind, study: sizing, column: size.wind, where: {point: {max: 2}}, take: max, unit: kW, max: 0.001}
      - {<<: *none, label: Battery, column: size.battery, unit: kWh}

figures:
  cloud:
    kind: lines
    caption: >-
      Figure 8: the fronts of the first eight years, a straight line for each. NSGA-II finds the same lines, but not
      their ends. The paper's points are the means of its Table 3.
    read: {table: scenarios, where: {scenario: {max: 7}}}
    each: scenario
    x: &cost_axis {column: cost, scale: 0.001, label: "Cost, kUSD/year"}
    y: &co2_axis {column: co2, scale: 0.001, label: "CO2, t/year"}
    panels:
      With Table 1's demands: {series: {Exact: {study: paired}, NSGA-II: {study: nsga2}}}
      With Table 3's demands (fitted):
        series: {Exact: {study: table_3_demands}}
        published: {table: mean_front, x: Cost, y: CO2}
  parallel:
    kind: parallel
    caption: >-
      Figure 9: yearly operation in the first 50 years. Each line is one of a sample of their points, coloured by its
      cost. The battery never charges, and is left out.
    read: {table: scenarios}
    panels: {Exact: {study: paired}, NSGA-II: {study: nsga2}}
    axes:
      - {column: energy, where: {port: boilers.input}, scale: -0.001, label: "Boiler gas, MWh"}
      - {column: energy, where: {port: chp.input}, scale: -0.001, label: "CHP gas, MWh"}
      - {column: energy, where: {port: grid.import}, scale: 0.001, label: "Grid, MWh"}
      - {column: energy, where: {port: pv.output}, scale: 0.001, label: "Solar, MWh"}
      - {column: energy, where: {port: wind.output}, scale: 0.001, label: "Wind, MWh"}
      - {column: co2, scale: 0.001, label: "CO2, t"}
      - {column: cost, scale: 0.001, label: "Cost, kUSD"}
  elbow:
    kind: lines
    caption: "Figure 5: how far days lie from the centres of their groups, as k-means makes more groups."
    read: {study: exact, table: elbow}
    x: {column: count, label: Groups of days}
    y: {column: inertia, label: Sum of squared distances}
  sizing:
    kind: lines
    caption: "Figure 3: two-stage sizing from whole units, with the expected total cost and CO2 of each plant."
    read: {study: sizing}
    x: *cost_axis
    y: *co2_axis

not_drawn: >-
  Figures 6 and 7 show the authors' metered days and the distributions fitted to them, for which we have only generated
  stand-ins. Figures 1, 2 and 4 are diagrams.
