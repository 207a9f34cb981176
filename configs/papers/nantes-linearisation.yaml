title: "Nantes: linearising a CHP's part load"
source: Mallégol et al. (2023), on the piecewise linearisation of CHP part load in a multi-energy system.
summary: >
  The paper sizes and dispatches a campus's CHP, boilers, PV and collectors for cost reduction and renewable
  share. It compares three forms of the CHP's curve: a constant efficiency, the classical grid of triangles,
  and its own adapted triangles. Its solution (1) is the cheapest of ten, and (10) the most renewable.
published: ../../data/published/nantes-linearisation.yaml

inputs:
  - {what: "Technologies, costs and prices", origin: published, note: Tables 7 and 8}
  - {what: Reference system, origin: published, note: Equation 1}
  - {what: Discount rate and lifetime, origin: assumed, note: 5 % over 20 years}
  - {what: Collectors at night, origin: assumed, note: "Equation 16 goes negative, and is clipped at 0"}
  - {what: Hourly demands and weather, origin: fitted, note: "Generated to match the two yearly totals and Table 9, and no result"}

studies:
  adapted:
    case: &case ../nantes-reduction.yaml
    set: {time.steps: 168}
    grid:
      time.start: &weeks [2019-06-14, 2019-09-20, 2019-02-15]
      converters.chp.efficiency.pieces: [1, 2, 4, 9, 15, 25]
  classical:
    case: *case
    set: {time.steps: 168, converters.chp.efficiency.formulation: grid, study.time_limit: 20}
    variants:  # named by their number of triangles
      1: {converters.chp.efficiency.pieces: 1}
      4: {converters.chp.efficiency.pieces: 2}
      9: {converters.chp.efficiency.pieces: 3}
      16: {converters.chp.efficiency.pieces: 4}
      25: {converters.chp.efficiency.pieces: 5}
    grid: {time.start: *weeks}
  constant:
    case: *case
    set: {time.steps: 168}
    variants:
      0: &constant {converters.chp.efficiency.formulation: constant, converters.chp.efficiency.pieces: null}
    grid: {time.start: *weeks}
  whole_model:
    case: *case
    set: {time.steps: 168, study: {objectives: [cost], engine: highs, time_limit: 10}}
    variants:
      adapted: {}
      classical: {converters.chp.efficiency.formulation: grid, converters.chp.efficiency.pieces: 3}
    grid: {time.start: *weeks}
  year:
    case: *case
    set: {study.gap: 1e-3}  # the paper's
    grid: {converters.chp.efficiency.pieces: [1, 2, 4, 9, 15]}
  constant_year:
    case: *case
    set: {study.gap: 1e-3}
    variants: {0: *constant}

tables:
  table_9:
    title: "Table 9: means and standard deviations of the three weeks"
    reason: Our series are fitted to this table, so its agreement is no evidence.
    read: {study: constant, table: series, digits: 3}
    rows:
      Summer: &summer {where: {time.start: 2019-06-14}}
      Mid-season: &mid_season {where: {time.start: 2019-09-20}}
      Winter: &winter {where: {time.start: 2019-02-15}}
    columns:
      Power: {column: site.electricity_kw, take: mean, unit: kW}
      Power SD: {column: site.electricity_kw, take: std}
      Heat: {column: site.heat_kw, take: mean, unit: kW}
      Heat SD: {column: site.heat_kw, take: std}
      Air: {column: site.temperature_c, take: mean, unit: °C}
      Air SD: {column: site.temperature_c, take: std}
      Sun: {column: site.irradiance_w_m2, take: mean, unit: W/m²}
      Sun SD: {column: site.irradiance_w_m2, take: std}
  table_10:
    title: "Table 10: shares of supply in the three weeks, with 9 adapted triangles"
    reason: >
      Our weeks match only the means and standard deviations of the paper's series, not how sun and demand coincide.
      The summer and mid-season weeks stand for a year with 10,000 m² of PV, so their cost reduction also rests on the
      assumed discount rate and lifetime. In mid-season, collectors extend our front well past the paper's.
    read:
      {study: adapted, table: energy, column: energy, take: sum, where: {converters.chp.efficiency.pieces: 9}, unit: "%", digits: 3}
    rows:
      Summer (1): {<<: *summer, point: 0}
      Summer (6): {<<: *summer, point: 5}
      Summer (10): {<<: *summer, point: -1}
      Mid-season (1): {<<: *mid_season, point: 0}
      Mid-season (6): {<<: *mid_season, point: 5}
      Mid-season (10): {<<: *mid_season, point: -1}
      Winter (1): {<<: *winter, point: 0}
      Winter (6): {<<: *winter, point: 5}
      Winter (10): {<<: *winter, point: -1}
    columns:  # PV counts what is not sold
      CHP power: &of_power
        where: {port: chp.output}
        per: {where: {port: [chp.output, pv.output, feed_in.export, grid.import]}}
        scale: 100
      PV: {<<: *of_power, where: {port: [pv.output, feed_in.export]}}
      Grid: {<<: *of_power, where: {port: grid.import}}
      CHP heat: &of_heat {where: {port: chp.byproduct.heat}, per: {where: {port: heating.demand}}, scale: -100}
      Gas boiler: {<<: *of_heat, where: {port: gas_boiler.output}}
      Electric boiler: {<<: *of_heat, where: {port: electric_boiler.output}}
      Collectors: {<<: *of_heat, where: {port: solar_thermal.output}}
      Cost reduction: {table: pareto, column: cost_reduction, digits: 4}
      Renewable share: {table: pareto, column: renewable_share, digits: 4}
  table_11:
    title: "Table 11: the year's energy, with 15 adapted triangles"
    reason: >
      Our year is generated from two totals, three weeks' statistics and a monthly climate. Its PV yields about 1 % more
      than the paper's, and 4 % more of it meets the site's own demand. The cost reduction rests on the assumed
      discount rate and lifetime.
    read:
      study: year
      where: {converters.chp.efficiency.pieces: 15}
      <<: &megawatt_hours {table: energy, column: energy, take: sum, scale: 0.001, unit: MWh, digits: 3}
    rows: &year_rows {Year (1): {point: 0}, Year (6): {point: 5}, Year (10): {point: -1}}
    columns: &year_columns
      CHP power: {where: {port: chp.output}}
      PV: {where: {port: [pv.output, feed_in.export]}}
      Grid: {where: {port: grid.import}}
      Sold: {where: {port: feed_in.export}, scale: -0.001}
      CHP heat: {where: {port: chp.byproduct.heat}}
      Gas boiler: {where: {port: gas_boiler.output}}
      Electric boiler: {where: {port: electric_boiler.output}}
      Collectors: {where: {port: solar_thermal.output}}
      Cost reduction: {table: pareto, column: cost_reduction, scale: 1, unit: "%", digits: 4}
      Renewable share: {table: pareto, column: renewable_share, scale: 1, unit: "%", digits: 4}
  table_12:
    title: "Table 12: the year's energy, at constant efficiency"
    reason: The same reasons hold as for Table 11.
    read: {<<: *megawatt_hours, study: constant_year}
    rows: *year_rows
    columns: *year_columns
  time:
    title: Ten points with 15 adapted triangles
    reason: The paper gives the whole model to Gurobi on 32 threads. Ours is the `stepwise` engine.
    read: {table: summary, take: max, where: {converters.chp.efficiency.pieces: 15}, digits: 2}
    rows: {Slowest week: {study: adapted}, Year: {study: year}}
    columns:
      Time: {column: seconds, unit: s}
      Largest gap: {column: gap, scale: 100, unit: "%"}
  classical:
    title: The classical grid's fronts, the largest gap left after at most 20 s
    reason: A gap above 0.01 % means that the time ran out.
    read: {study: classical, table: summary, column: gap, scale: 100, unit: "%", digits: 2}
    rows: &week_rows {Summer: *summer, Mid-season: *mid_season, Winter: *winter}
    columns:
      4 triangles: {where: {variant: "4"}}
      9 triangles: {where: {variant: "9"}}
      16 triangles: {where: {variant: "16"}}
      25 triangles: {where: {variant: "25"}}
  whole_model:
    title: Least cost with 9 triangles, the whole model given to HiGHS for at most 10 s
    reason: This is the paper's way of solving, with a free solver on one thread.
    read: {study: whole_model, table: summary, digits: 2}
    rows: *week_rows
    columns:
      Adapted time: {where: {variant: adapted}, column: seconds, unit: s}
      Adapted gap: {where: {variant: adapted}, column: gap, scale: 100, unit: "%"}
      Classical time: {where: {variant: classical}, column: seconds, unit: s}
      Classical gap: {where: {variant: classical}, column: gap, scale: 100, unit: "%"}

findings:
  - claim: Adapted triangles err far less than as many classical ones.
    tests:
      - &error_ratio
        label: Summer, fuel error of 9 adapted over 9 classical
        study: adapted
        table: summary
        column: mean_fuel_error
        where: {time.start: 2019-06-14, converters.chp.efficiency.pieces: 9}
        per: {study: classical, where: {variant: "9", converters.chp.efficiency.pieces: null}}
        digits: 2
        max: 0.5
      - {<<: *error_ratio, label: Mid-season, where: {time.start: 2019-09-20, converters.chp.efficiency.pieces: 9}}
      - {<<: *error_ratio, label: Winter, where: {time.start: 2019-02-15, converters.chp.efficiency.pieces: 9}}
  - claim: In summer the classical grid's error does not fall, as the CHP is smaller than one cell.
    tests:
      - label: Fuel error of 25 triangles over 1
        study: classical
        table: summary
        column: mean_fuel_error
        where: {time.start: 2019-06-14, variant: "25"}
        per: {where: {variant: "1"}}
        digits: 2
        min: 0.9
  - claim: Adapted triangles take about a tenth of the time of as many classical ones.
    tests:
      - label: Time of the three weeks, 15 adapted over 16 classical
        study: adapted
        table: summary
        column: seconds
        take: sum
        where: {converters.chp.efficiency.pieces: 15}
        per: {study: classical, where: {variant: "16", converters.chp.efficiency.pieces: null}}
        digits: 2
        max: 0.2
    note: Both run on `stepwise`. Where the classical grid stopped at its time limit, the true ratio is lower.
  - claim: Beyond 9 adapted triangles the front hardly moves.
    tests:
      - &distance_ratio
        label: Summer, mean distance with 25 over 9
        study: adapted
        table: summary
        column: mean_distance
        where: {time.start: 2019-06-14, converters.chp.efficiency.pieces: 25}
        per: {where: {converters.chp.efficiency.pieces: 9}}
        min: 0.995
        max: 1.005
      - {<<: *distance_ratio, label: Mid-season, where: {time.start: 2019-09-20, converters.chp.efficiency.pieces: 25}}
      - {<<: *distance_ratio, label: Winter, where: {time.start: 2019-02-15, converters.chp.efficiency.pieces: 25}}
  - claim: A constant efficiency overstates the year's cost reduction by about 3 %, and the CHP's power by 9 %.
    tests:
      - label: Cost reduction at least cost, constant over adapted
        study: constant_year
        point: 0
        column: cost_reduction
        per: &adapted_year {study: year, where: {converters.chp.efficiency.pieces: 15}}
        min: 1.015
        max: 1.06
      - label: CHP power
        study: constant_year
        point: 0
        table: energy
        column: energy
        where: {port: chp.output}
        per: *adapted_year
        min: 1.045
        max: 1.18
    note: The ranges are half to twice the paper's figures.
  - claim: The CHP runs near its best efficiency of 0.3 for half of its hours.
    tests:
      - &median {<<: *adapted_year, label: Median in Year (1), point: 0, table: efficiency, column: median, digits: 3, min: 0.29}
      - {<<: *median, label: Year (6), point: 5}
      - {<<: *median, label: Year (10), point: -1}
  - claim: Solar panels fill the 10,000 m² even in the year's cheapest solution.
    tests:
      - {<<: *adapted_year, label: PV at least cost, point: 0, column: size.pv, unit: m², min: 9990}

figures:
  pieces:
    kind: lines
    caption: >
      Figures 9, 11, 13 and 14: each front's fuel error against the true curve (scaled to a year), its mean
      distance from the origin, and its time. Classical fronts that took 20 s are unproven; their gaps are below.
      The paper's own curves are not available as numbers.
    read: {table: summary}
    x: {label: Triangles}
    series:
      Adapted: {study: adapted, column: converters.chp.efficiency.pieces}
      Classical: {study: classical, column: variant}
      Constant: {study: constant, column: variant}
    panels:
      Summer error: {<<: *summer, y: &error {column: mean_fuel_error, scale: 0.001, label: MWh a year, log: true}}
      Summer distance: {<<: *summer, y: &distance {column: mean_distance, label: "%"}}
      Summer time: {<<: *summer, y: &time {column: seconds, label: s, log: true}}
      Mid-season error: {<<: *mid_season, y: *error}
      Mid-season distance: {<<: *mid_season, y: *distance}
      Mid-season time: {<<: *mid_season, y: *time}
      Winter error: {<<: *winter, y: *error}
      Winter distance: {<<: *winter, y: *distance}
      Winter time: {<<: *winter, y: *time}
      Year error:
        y: *error
        series: &year_series
          Adapted: {study: year, column: converters.chp.efficiency.pieces}
          Constant: {study: constant_year, column: variant}
      Year distance: {y: *distance, series: *year_series}
      Year time: {y: *time, series: *year_series}
  front:
    kind: lines
    caption: The year's front.
    x: {column: renewable_share, label: "Renewable share, %"}
    y: {column: cost_reduction, label: "Cost reduction, %"}
    series: {15 adapted triangles: *adapted_year, Constant: {study: constant_year}}
    published: {table: table_11, x: Renewable share, y: Cost reduction}
