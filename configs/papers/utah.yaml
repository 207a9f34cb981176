title: The Utah campus
source: >-
  Ghaemi et al. (2022), on MILP and NSGA-II for the operation of a district energy system under uncertainty, and the
  authors' code, zahraghh/multi_objective_optimization on GitHub.
summary: >-
  A fixed plant serves four buildings on eleven representative days. Each of 10,000 sampled years gets a front of cost
  against CO2, once exactly and once by NSGA-II, which we run on 50 of them. The paper's results do not follow from its text, and the authors'
  public code differs from that text. It scales the demands down, places the sun seven hours early, and gives the
  boilers no losses. We score the study as that code runs it, and also show it as printed. [Inputs](#inputs) lists each
  difference with its file. We read the code and did not run it, and we cannot tell which version made the paper's
  tables. Our hourly series are generated.
published: ../../data/published/utah.yaml

inputs:
  - {what: "Plant, gas price and gas emissions", origin: published, note: Tables A.1 to A.6}
  - {what: "Representative days, bins and NSGA-II's settings", origin: published, note: Sections 2.4 to 2.6}
  - what: Electricity price and grid emission factor
    origin: published
    note: 0.068 USD/kWh and 1593 lb/MWh, from the code's `editable_values.csv`. Table A.1 prints 0.069.
  - what: Demand totals
    origin: published
    note: >-
      Table 1's 7,404 MWh of electricity are the authors' meters of electricity and of cooling together.
      `scenario_generation_operation.py` scales electricity by 0.96, cooling by 0.95 and heat by 0.74, each as the middle
      of three levels. We use these middles, which give 7,076 MWh of electricity and 1,281 MWh of heat.
  - what: The sun's position
    origin: published
    note: >-
      `download_windsolar_data.py` asks for weather in local time. `GTI.py` passes those hours on without a time zone, so
      they count as UTC. On our generated weather, that halves the light on the panels. The code spreads diffuse light evenly over the
      sky, where we use the model of Hay and Davies.
  - what: PV output
    origin: published
    note: >-
      `MILP_two_objective.py` caps the output at the power density, as the text does. It does not divide the area by
      the cosine of the tilt, as equation 9 does.
  - what: Boilers
    origin: published
    note: >-
      `MILP_two_objective.py` and `NSGA_two_objectives.py` take the heat that the CHP leaves open as the boilers' gas,
      and set no limit on it. That is an efficiency of 1, where Table A.2 prints 0.8.
  - what: The CHP's O&M
    origin: published
    note: Both files charge it on electricity. Equation 4 has it on fuel.
  - what: Points of the exact front
    origin: published
    note: >-
      `MILP_two_objective.py` cuts the range of CO2 into nine steps for eleven points. Its middle point lies four ninths
      of the way from the cheapest, and so does ours.
  - what: Spread of the grid's CO2
    origin: assumed
    note: >-
      `uncertainty_analysis_operation_MCMC_std.py` draws the factor anew for each hour, from a distribution whose
      parameters we do not have. The scored tables use its mean. As printed, each year gets one draw from Beta(4, 4),
      within 3 % of the mean.
  - what: Hourly spread of the grid's CO2 in one variant
    origin: fitted
    note: 10 %, which `editable_values.csv` names for a site without a state. We took it with Table 3 in view.
  - what: Units and discounting for sizing
    origin: published
    note: From the authors' sizing tool; see `configs/utah-sizing.yaml`. The sizing has the demands, PV and boilers as printed.
  - {what: Hourly demands, origin: generated, note: "To Table 1's totals and the monthly heat of the authors' meters"}
  - {what: Weather history, origin: generated, note: From Salt Lake City's monthly means}

studies:
  exact:
    case: &case ../utah.yaml
    set: &as_run  # Each line is a difference that `inputs` explains. The case has the code's price, boilers and O&M.
      demands.power.profile: {scale: 0.95572, series: meters.electricity_kw}  # 0.96 of 4,238 MWh, 0.95 of 3,165 MWh
      demands.hot_water.profile: {scale: 0.74, series: meters.heat_kw}
      generators.pv.availability.efficiency: 0.191
      generators.pv.availability.irradiance.dni: weather.dni
      generators.pv.availability.irradiance.dhi: weather.dhi
      generators.pv.availability.irradiance.albedo: 0.25
      generators.pv.availability.irradiance.sun_offset: -7.5  # the start of each local hour, taken as UTC
      converters.boilers.size: 2400  # the code's largest heat demand
      scenarios.draws: null
      study.points: 10
  nsga2: {case: *case, set: {<<: *as_run, study.method: nsga2, study.points: 11, scenarios.count: 50}}
  paired: {case: *case, set: {<<: *as_run, study.points: 11, scenarios.count: 50}}  # the same years as nsga2
  hourly_co2:
    case: *case
    series:
      mix:
        recipe: ../../data/utah/recipe.yaml
        set: {columns.factor: {model: schedule, total: 2911.8, noise: 0.1}}  # a mean of 0.3324 kg/kWh
    set:
      <<: *as_run
      imports.grid.co2: mix.factor
      scenarios.vary: [power, hot_water, pv, wind, grid]
      scenarios.count: 2000
  as_printed:
    case: *case
    set:
      imports.grid.price: 0.069
      converters.chp.variable_om: 0.027875  # 0.008 for each kWh of gas
      converters.boilers.efficiency: 0.8
      converters.boilers.variable_om: 0.00405
      scenarios.count: 2000
  all_days: {case: *case, set: {<<: *as_run, time: null, scenarios: null, study.objectives: [cost]}}
  sizing: {case: ../utah-sizing.yaml}

tables:
  table_3:
    title: "Table 3: means of the exact fronts, as the authors ran it"
    reason: >-
      Grid, CO2 and cost come within 5 % at every point. Our demands are a little larger than Table 3's own flows, which
      sum to 6,744 MWh of electricity and 1,245 MWh of heat. Our cleanest point uses no CHP, since our grid's CO2 does not
      vary by the hour; a table below shows what that changes. The code's battery figure sums the level of each hour,
      and ours sums the charge, so any agreement there is chance. Equation 10 gives thousands of kWh of wind at Salt
      Lake City's mean of 4.1 m/s, so the paper's unit may be MWh. The paper repeats its battery, solar and wind figures
      at each point of Tables 3 and 4. They count once, at this table's least cost, as do their spreads.
    read: &mean {study: exact, table: scenario_summary, column: mean}
    columns: &ninths
      Least cost: {where: {point: 0}}
      Middle: {where: {point: 4}}
      Least CO2: {where: {point: 9}}
    rows:
      Boiler gas: &boilers {where: {quantity: energy.boilers.input}, scale: -0.001, unit: MWh}
      CHP gas: &chp {where: {quantity: energy.chp.input}, scale: -0.001, unit: MWh}
      Battery charge: &battery
        {where: {quantity: energy.battery.charge}, scale: -0.001, unit: MWh, scored: &once [Least cost]}
      Grid: &grid {where: {quantity: energy.grid.import}, scale: 0.001, unit: MWh}
      Solar: &solar {where: {quantity: energy.pv.output}, scale: 0.001, unit: MWh, scored: *once}
      Wind: &wind {where: {quantity: energy.wind.output}, scale: 1, unit: kWh, scored: *once}
      CO2: &co2 {where: {quantity: co2}, scale: 0.001, unit: t}
      Cost: &cost {where: {quantity: cost}, scale: 0.001, unit: kUSD}
  as_printed:
    title: Table 3's means, as printed
    reason: >-
      This is what the paper's text gives, over 2,000 years: more than twice its solar energy, and a front of one point.
      The text gives no grid emission factor, so that alone is the code's.
    published: table_3
    scored: false
    read: {<<: *mean, study: as_printed}
    columns: &tenths
      Least cost: {where: {point: 0}}
      Middle: {where: {point: 5}}
      Least CO2: {where: {point: 10}}
    rows: &means
      Boiler gas: *boilers
      CHP gas: *chp
      Battery charge: {<<: *battery, scored: false}
      Grid: *grid
      Solar: {<<: *solar, scored: false}
      Wind: {<<: *wind, scored: false}
      CO2: *co2
      Cost: *cost
  hourly_co2:
    title: Table 3's means, as the authors ran it and with the grid's CO2 varying by the hour†
    reason: >-
      The CHP is cleaner than grid and boilers in the hours in which the grid emits over 0.368 kg/kWh. So the cleanest
      point now keeps some of it, as the paper's does. How much follows from the spread that we chose, so it is no
      evidence. Our middle point gives up the CHP first in the cleanest hours, where the code moves every hour alike.
      It has 2,000 years.
    published: table_3
    scored: false
    read: {<<: *mean, study: hourly_co2}
    columns: *ninths
    rows: {Boiler gas: *boilers, CHP gas: *chp, Grid: *grid, CO2: *co2, Cost: *cost}
  table_3_std:
    title: "Table 3: standard deviations"
    reason: >-
      The spreads follow from the hourly history, and ours is generated. Its sun and its heat vary more than the
      paper's results imply.
    read: &std {<<: *mean, column: std}
    columns: *ninths
    rows:
      Boiler gas: {<<: *boilers, scale: 0.001}
      CHP gas: {<<: *chp, scale: 0.001}
      Battery charge: &battery_spread {<<: *battery, scale: 0.001}
      Grid: *grid
      Solar: *solar
      Wind: *wind
      CO2: *co2
      Cost: *cost
  table_3_cv:
    title: "Table 3: coefficients of variation"
    reason: >-
      These are the standard deviations over the means. A flow that is always 0 has none, and counts as a miss.
    read: &cv {<<: *std, per: {column: mean}, digits: 3}
    columns: *ninths
    rows:
      Boiler gas: &boiler_variation {<<: *boilers, scale: -100, unit: "%"}
      CHP gas: &chp_variation {<<: *chp, scale: -100, unit: "%"}
      Battery charge: &battery_variation {<<: *battery, scale: -100, unit: "%"}
      Grid: &grid_variation {<<: *grid, scale: 100, unit: "%"}
      Solar: &solar_variation {<<: *solar, scale: 100, unit: "%"}
      Wind: &wind_variation {<<: *wind, scale: 100, unit: "%"}
      CO2: &co2_variation {<<: *co2, scale: 100, unit: "%"}
      Cost: &cost_variation {<<: *cost, scale: 100, unit: "%"}
  ranges:
    title: The range over all years and points (section 3.2)
    reason: >-
      Our range lies higher, as our means do, and is narrower, as our spreads are.
    read: {study: exact, table: scenarios, scale: 0.001}
    rows: {Cost: {column: cost, unit: kUSD}, CO2: {column: co2, unit: t}}
    columns: {Lowest: {take: min}, Highest: {take: max}}
  table_4:
    title: "Table 4: means of NSGA-II's fronts"
    reason: >-
      NSGA-II ran the first 50 years, with the paper's population and generations. Table 3's reasons hold. It also
      stops short of both ends of the front, where the paper's reaches the cheap end.
    read: {<<: *mean, study: nsga2}
    columns: *tenths
    rows: *means
  table_4_std:
    title: "Table 4: standard deviations"
    reason: From 50 years, a standard deviation is uncertain by about 10 %. Otherwise Table 3's reasons hold.
    read: {<<: *std, study: nsga2}
    columns: *tenths
    rows:
      Boiler gas: {<<: *boilers, scale: 0.001}
      CHP gas: {<<: *chp, scale: 0.001}
      Battery charge: {<<: *battery_spread, scored: false}
      Grid: *grid
      Solar: {<<: *solar, scored: false}
      Wind: {<<: *wind, scored: false}
      CO2: *co2
      Cost: *cost
  table_4_cv:
    title: "Table 4: coefficients of variation"
    reason: These are the standard deviations over the means.
    read: {<<: *cv, study: nsga2}
    columns: *tenths
    rows:
      Boiler gas: *boiler_variation
      CHP gas: *chp_variation
      Battery charge: {<<: *battery_variation, scored: false}
      Grid: *grid_variation
      Solar: {<<: *solar_variation, scored: false}
      Wind: {<<: *wind_variation, scored: false}
      CO2: *co2_variation
      Cost: *cost_variation
  table_5:
    title: "Table 5: time"
    reason: >-
      Ours is a study's CPU time on another machine, summed over its cores, and divided by its years and their eleven days. The
      exact method solves them in batches. Its time includes sampling from 22 years of weather, where `configs/utah.yaml` has one.
      The paper's whole study took 70 hours on a laptop. That is about 10,000 times 24 s, so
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
      ours are evenly spaced in CO2, so the two fourth points are not the same design. Our cheapest plants differ only
      in their PV. The cleanest adds the large CHP, wind and a battery.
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
      - &alike {<<: *same, label: "Standard deviation of the least cost, NSGA-II against exact", column: std, digits: 3, min: -1, max: 1}
      - {<<: *alike, label: Of the least CO2, where: {quantity: co2, point: 10}}
    note: We take alike to mean within 1 %. The paper's differ by at most 0.1 %. Ours rest on only 50 years.
  - claim: The exact method is 2.5 times as fast as NSGA-II (section 3.4).
    tests: [{label: "CPU time, NSGA-II over exact", study: nsga2, table: summary, column: cpu_seconds, per: {study: paired}, digits: 2, about: 2.5}]
    note: The order holds, but not the number. We solve many years at once, where the authors call a solver for each hour and point.
  - claim: Cost and CO2 vary by at most 2.6 % between years, at every point (section 3.3).
    tests:
      - &varies {<<: *cv, label: Cost at least cost, where: {quantity: cost, point: 0}, scale: 100, unit: "%", max: 2.6}
      - {<<: *varies, label: Cost at least CO2, where: {quantity: cost, point: 9}}
      - {<<: *varies, label: CO2 at least cost, where: {quantity: co2, point: 0}}
      - {<<: *varies, label: CO2 at least CO2, where: {quantity: co2, point: 9}}
  - claim: The same, as printed.
    tests:
      - {<<: *varies, label: Cost, study: as_printed}
      - {<<: *varies, label: CO2, study: as_printed, where: {quantity: co2, point: 0}}
  - claim: Less CO2 costs more, and takes more of the grid and less of the CHP (section 3.3).
    tests:
      - &along {<<: *mean, label: "Grid, least CO2 over least cost", where: {quantity: energy.grid.import, point: 9}, per: {where: {point: 0}}, min: 1.01}
      - {<<: *along, label: CHP gas, where: {quantity: energy.chp.input, point: 9}, min: null, max: 0.99}
    note: We ask for a change of at least 1 %.
  - claim: The same, as printed.
    tests: [{<<: *along, study: as_printed, where: {quantity: energy.grid.import, point: 10}}]
    note: >-
      With boilers of 80 %, the CHP is both cheaper and cleaner whenever the grid emits over 0.303 kg/kWh, and it
      emits 0.332. The front is then one point.
  - claim: Wind varies most, by 347 %, and the battery's charge by 145 % (section 3.3).
    tests:
      - {<<: *varies, label: Wind, where: {quantity: energy.wind.output, point: 0}, max: null, about: 346.8}
      - {<<: *varies, label: Charge, where: {quantity: energy.battery.charge, point: 0}, scale: -100, max: null, about: 145.4}
    note: The code's battery figure sums the level of each hour. Ours sums the charge, so the two are different quantities.
  - claim: Representative days change cost and CO2 by 9 % (section 4).
    tests:
      - {label: "Least cost, against all 365 days", study: exact, point: 0, column: cost, per: {study: all_days},
         scale: 100, plus: -100, unit: "%", digits: 2, about: 9}
    note: This cannot pass. Our days are the means of their groups, which keeps the totals of demand and sun.
  - claim: The three cheapest plants have neither wind turbines nor batteries (section 2.1).
    tests:
      - &none {label: Wind, study: sizing, column: size.wind, where: {point: {max: 2}}, take: max, unit: kW, max: 0.001}
      - {<<: *none, label: Battery, column: size.battery, unit: kWh}

figures:
  cloud:
    kind: lines
    caption: >-
      Figure 8: the fronts of the first eight years, a straight line for each. NSGA-II finds the same lines, but not
      their ends. As printed, each front is one point. The paper's points are the means of its Table 3.
    read: {table: scenarios, where: {scenario: {max: 7}}}
    each: scenario
    same_scale: true
    x: &cost_axis {column: cost, scale: 0.001, label: "Cost, kUSD/year"}
    y: &co2_axis {column: co2, scale: 0.001, label: "CO2, t/year"}
    panels:
      As the authors ran it:
        series: {Exact: {study: paired}, NSGA-II: {study: nsga2}}
        published: &paper {table: mean_front, x: Cost, y: CO2}
      As printed: {series: {Exact: {study: as_printed}}, published: *paper}
  parallel:
    kind: parallel
    caption: >-
      Figure 9: yearly operation in the first 50 years. Each line is one of a sample of their points, coloured by its
      cost. The battery is left out.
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
