title: The Utah campus
source: Ghaemi et al. (2022), on MILP and NSGA-II for the operation of a district energy system under uncertainty
summary: >-
  A fixed plant serves four buildings on eleven representative days. Each sampled year gets a front of cost
  against CO2, once exactly and once by NSGA-II. The paper's hourly series are not public, so ours are generated.
published: ../../data/published/utah.yaml

inputs:
  - {what: "Plant, gas price and gas emissions", origin: published, note: Tables A.1 to A.6}
  - {what: "Representative days, bins, points and NSGA-II's settings", origin: published, note: Sections 2.4 to 2.6}
  - {what: Grid emission factor, origin: published, note: "Equation 2, with 1593 lb/MWh from the authors' settings"}
  - what: Electricity price and the CHP's O&M
    origin: fitted
    note: >-
      0.068 USD/kWh in place of the printed 0.069, and O&M on electricity in place of fuel. Only so do Table 3's
      costs follow from its own flows. This moves our costs by about 1 % and 4 %, so they are no independent check.
  - what: Boiler efficiency
    origin: fitted
    note: >-
      1 in place of the printed 0.8. Along Table 3's front, boiler gas rises by 1,069 MWh, which is exactly the heat
      that the CHP stops giving. The study `as_printed` and the sizing use 0.8.
  - {what: Hourly demands, origin: fitted, note: "Generated to Table 1's totals and the monthly heat of the authors' meters"}
  - {what: Weather history, origin: assumed, note: Generated from Salt Lake City's monthly means}
  - {what: Distribution of the grid factor, origin: assumed, note: "Beta(4, 4) within 3 % of the mean"}
  - {what: "Discount rate, lifetime and size limits for sizing", origin: assumed, note: "5 % over 20 years"}

studies:
  exact: {case: ../utah.yaml}
  nsga2: {case: ../utah.yaml, set: {study.method: nsga2, scenarios.count: 4}}
  as_printed:
    case: ../utah.yaml
    set: {converters.boilers.efficiency: 0.8, converters.boilers.variable_om: 0.00405, scenarios: null}
  sizing: {case: ../utah-sizing.yaml}

tables:
  table_3:
    title: "Table 3: means of the exact fronts"
    reason: The hourly demands are generated to Table 1's totals. Table 3's own heat is 1,245 MWh, where Table 1 has 1,731.
    read: {study: exact, table: scenario_summary, column: mean}
    columns: &points
      Least cost: {where: {point: 0}}
      Middle: {where: {point: 5}}
      Least CO2: {where: {point: 10}}
    rows: &means
      Boiler gas: {where: {quantity: energy.boilers.input}, scale: -0.001, unit: MWh}
      CHP gas: {where: {quantity: energy.chp.input}, scale: -0.001, unit: MWh}
      Battery charge: {where: {quantity: energy.battery.charge}, scale: -0.001, unit: MWh}
      Grid:
        where: {quantity: energy.grid.import}
        scale: 0.001
        unit: MWh
        reason: We have more solar power, and Table 3's supply sums to 6,744 MWh where Table 1 has 7,404.
      Solar:
        where: {quantity: energy.pv.output}
        scale: 0.001
        unit: MWh
        reason: The paper's equation 9 gives over twice its own figure with Salt Lake City's sunshine.
      Wind:
        where: {quantity: energy.wind.output}
        unit: kWh
        reason: Equation 10 gives thousands of kWh at a mean wind of 4.1 m/s. The paper's unit may be MWh.
      CO2: {where: {quantity: co2}, scale: 0.001, unit: t}
      Cost: {where: {quantity: cost}, scale: 0.001, unit: kUSD}
  table_3_std:
    title: "Table 3: standard deviations"
    reason: The spread follows from the history, and ours is generated.
    read: {study: exact, table: scenario_summary, column: std, scale: 0.001}
    columns: *points
    rows: &spreads
      Boiler gas: {where: {quantity: energy.boilers.input}, unit: MWh}
      CHP gas: {where: {quantity: energy.chp.input}, unit: MWh}
      Battery charge: {where: {quantity: energy.battery.charge}, unit: MWh}
      Grid: {where: {quantity: energy.grid.import}, unit: MWh}
      Solar: {where: {quantity: energy.pv.output}, unit: MWh}
      Wind: {where: {quantity: energy.wind.output}, scale: 1, unit: kWh}
      CO2: {where: {quantity: co2}, unit: t}
      Cost: {where: {quantity: cost}, unit: kUSD}
  table_3_cv:
    title: "Table 3: coefficients of variation, in percent"
    reason: As for the standard deviations. A flow whose mean is near 0 has a large one.
    read: {study: exact, table: scenario_summary, column: std, per: {column: mean}, scale: 100}
    columns: *points
    rows: &variations
      Boiler gas: {where: {quantity: energy.boilers.input}, scale: -100}
      CHP gas: {where: {quantity: energy.chp.input}, scale: -100}
      Battery charge: {where: {quantity: energy.battery.charge}, scale: -100}
      Grid: {where: {quantity: energy.grid.import}}
      Solar: {where: {quantity: energy.pv.output}}
      Wind: {where: {quantity: energy.wind.output}}
      CO2: {where: {quantity: co2}}
      Cost: {where: {quantity: cost}}
  table_4:
    title: "Table 4: means of NSGA-II's fronts"
    reason: As for Table 3. NSGA-II ran only the first few scenarios; Table 5 says how many.
    read: {study: nsga2, table: scenario_summary, column: mean}
    columns: *points
    rows: *means
  table_4_std:
    title: "Table 4: standard deviations"
    reason: So few scenarios give only a rough estimate.
    read: {study: nsga2, table: scenario_summary, column: std, scale: 0.001}
    columns: *points
    rows: *spreads
  table_4_cv:
    title: "Table 4: coefficients of variation, in percent"
    reason: So few scenarios give only a rough estimate.
    read: {study: nsga2, table: scenario_summary, column: std, per: {column: mean}, scale: 100}
    columns: *points
    rows: *variations
  table_5:
    title: "Table 5: the two methods in practice"
    reason: >-
      Ours is the whole study's time on another machine, over its scenarios and their eleven days. The exact
      method solves them in batches. The paper's other rows are opinions.
    rows: {MILP: {study: exact}, NSGA-II: {study: nsga2}}
    columns:
      Time for a day:
        {table: summary, column: seconds, scale: 0.090909, unit: s, digits: 2,
         per: {table: scenario_summary, column: served, where: {quantity: cost, point: 0}}}
      Scenarios served: {table: scenario_summary, column: served, where: {quantity: cost, point: 0}, digits: 6}
      Largest distance from the exact front: {table: scenarios, column: gap, take: max, scale: 100, unit: "%", digits: 2}

findings:
  - claim: NSGA-II's plans are within 0.02 % of the exact front
    tests: [{label: Largest gap, study: nsga2, table: scenarios, column: gap, take: max, max: 0.0002}]
    note: The paper compares one point. Ours is the worst over all points and scenarios.
  - claim: NSGA-II covers less of the front than the exact method
    tests:
      - {label: Its least CO2 over the exact least, study: nsga2, column: co2, take: min, per: {study: exact}, min: 1.00001}
  - claim: Less CO2 takes more of the grid and less of the CHP
    tests:
      - {label: "Grid, least CO2 over least cost", study: exact, table: scenario_summary, column: mean,
         where: {quantity: energy.grid.import, point: 10}, per: {where: {point: 0}}, min: 1.01}
      - {label: "CHP gas, the same", study: exact, table: scenario_summary, column: mean,
         where: {quantity: energy.chp.input, point: 10}, per: {where: {point: 0}}, max: 0.99}
  - claim: Cost and CO2 conflict, with the boiler efficiency that the paper prints
    tests: [{label: Points on the front, study: as_printed, column: cost, take: count, min: 2}]
    note: At 80 %, the CHP is the cleaner choice whenever the grid emits over 0.303 kg/kWh, and it emits 0.332.
  - claim: Cost and CO2 vary by no more than 2.6 % between scenarios
    tests:
      - {label: Cost, study: exact, table: scenarios, column: cost, where: {point: 0}, take: cv, max: 2.6}
      - {label: CO2, study: exact, table: scenarios, column: co2, where: {point: 0}, take: cv, max: 2.6}
    note: Our solar output is larger, and one sampled day's clouds hold for its whole group.
  - claim: The cheapest plant has neither wind turbines nor batteries
    tests:
      - {label: Wind, study: sizing, column: size.wind, point: 0, max: 0.001}
      - {label: Battery, study: sizing, column: size.battery, point: 0, max: 0.001}

figures:
  cloud:
    kind: points
    caption: The fronts of all scenarios (the paper's Figure 8), with the means of its Table 3.
    read: {table: scenarios}
    x: &cost {column: cost, scale: 0.001, label: "Cost, kUSD/year"}
    y: &co2 {column: co2, scale: 0.001, label: "CO2, t/year"}
    series: {Exact: {study: exact}, NSGA-II: {study: nsga2}}
    published: {table: mean_front, x: Cost, y: CO2}
  parallel:
    kind: parallel
    caption: Yearly operation in the first 200 scenarios, a line for each point (the paper's Figure 9).
    read: {table: scenarios, where: {scenario: {max: 199}}}
    panels: {Exact: {study: exact}, NSGA-II: {study: nsga2}}
    axes:
      - {column: energy, where: {port: boilers.input}, scale: -0.001, label: "Boiler gas, MWh"}
      - {column: energy, where: {port: chp.input}, scale: -0.001, label: "CHP gas, MWh"}
      - {column: energy, where: {port: battery.charge}, scale: -0.001, label: "Battery, MWh"}
      - {column: energy, where: {port: grid.import}, scale: 0.001, label: "Grid, MWh"}
      - {column: energy, where: {port: pv.output}, scale: 0.001, label: "Solar, MWh"}
      - {column: energy, where: {port: wind.output}, scale: 0.001, label: "Wind, MWh"}
      - {column: co2, scale: 0.001, label: "CO2, t"}
      - {column: cost, scale: 0.001, label: "Cost, kUSD"}
  elbow:
    kind: lines
    caption: The elbow curve of k-means on the two demands (the paper's Figure 5).
    read: {study: exact, table: elbow}
    x: {column: count, label: Groups of days}
    y: {column: inertia, label: Inertia}
  sizing:
    kind: lines
    caption: Two-stage sizing, expected total cost against expected CO2 (the paper's Figure 3).
    read: {study: sizing}
    x: *cost
    y: *co2
