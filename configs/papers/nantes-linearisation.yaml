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
  - {what: Hourly demands and weather, origin: generated, note: To match the two yearly totals and Table 9}
  - what: No lag between cold and heat demand
    origin: fitted
    note: >-
      `inertia: 0` in `data/nantes/recipe.yaml`. The paper's plain degree-hour method has no lag either, but the
      choice decides how much heat is needed in sunny hours, and brings the best renewable share near the paper's.
      The rows "without the fit" have the recipe's usual 6 hours. A cell is marked if that moves it by over 5 % of
      the paper's figure, or lowers its score.

studies:
  adapted:
    case: &case ../nantes-reduction.yaml
    set: {time.steps: 168, study.time_limit: 30}
    grid:
      time.start: &weeks [2019-06-14, 2019-09-20, 2019-02-15]
      converters.chp.efficiency.pieces: [1, 2, 4, 9, 15, 25]
  classical:
    case: *case
    set: {time.steps: 168, converters.chp.efficiency.formulation: grid, study.time_limit: 30}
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
  # The same without the fitted input: with the recipe's usual lag of 6 hours between cold and heat demand.
  lagged_weeks:
    case: *case
    series: &lagged {site: {recipe: ../../data/nantes/recipe.yaml, set: {columns.heat_kw.inertia: 6}}}
    set: {time.steps: 168, study.time_limit: 30}
    grid: {time.start: *weeks, converters.chp.efficiency.pieces: [9]}
  lagged_year:
    case: *case
    series: *lagged
    set: {study.gap: 1e-3}
    grid: {converters.chp.efficiency.pieces: [15]}
  lagged_constant_year:
    case: *case
    series: *lagged
    set: {study.gap: 1e-3}
    variants: {0: *constant}

tables:
  table_9:
    title: "Table 9: means and standard deviations of the three weeks"
    reason: Our series are generated to match this table, so its agreement is no evidence.
    fitted: true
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
    unfitted: {study: lagged_weeks}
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
  fronts:
    title: How wide the weeks' fronts are (section 5.2.1)
    reason: >-
      Our mid-season front is far wider than the paper's, because collectors can raise its share, at a high cost.
    unfitted: {study: lagged_weeks}
    read: {study: adapted, where: {converters.chp.efficiency.pieces: 9}, digits: 3}
    rows: &week_rows {Summer: *summer, Mid-season: *mid_season, Winter: *winter}
    columns:
      Cost reduction SD: {column: cost_reduction, take: std, unit: "%"}
      Renewable share SD: {column: renewable_share, take: std, unit: "%"}
      Mean CHP size: {column: size.chp, take: mean, unit: kW}
  table_11:
    title: "Table 11: the year's energy, with 15 adapted triangles"
    reason: >
      Our year is generated from two totals, three weeks' statistics and a monthly climate. Its PV yields about 1 % more
      than the paper's, and up to 5 % more of it meets the site's own demand. The cost reduction rests on the assumed
      discount rate and lifetime.
    unfitted: {study: lagged_year}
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
    unfitted: {study: lagged_constant_year}
    read: {<<: *megawatt_hours, study: constant_year}
    rows: *year_rows
    columns: *year_columns
  time:
    title: Time for ten points with 15 adapted triangles
    reason: >-
      The paper gives the whole model to Gurobi on 32 threads of a server. Ours is the CPU time of the `stepwise`
      engine, with building, verifying and writing. Both stop the year at a gap of 0.1 %.
    scored: false
    read: {table: summary, take: max, where: {converters.chp.efficiency.pieces: 15}, digits: 2}
    rows: {Slowest week: {study: adapted}, Year: {study: year}}
    columns:
      Time: {column: cpu_seconds, unit: s}
      Largest gap: {column: gap, scale: 100, unit: "%"}
  gaps:
    title: The largest gap left in the weeks' fronts
    reason: >-
      Each front has 30 s of wall time. A gap above 0.01 % means that a point used up its share of that, as happens
      in mid-season without the fit.
    read: {table: summary, column: gap, take: max, scale: 100, unit: "%", digits: 2}
    rows: *week_rows
    columns: {Adapted: {study: adapted}, Classical: {study: classical}, Without the fit: {study: lagged_weeks}}
  whole_model:
    title: Least cost with 9 triangles, the whole model given to HiGHS for at most 10 s
    reason: >-
      This is the paper's way of solving, with a free solver on one thread. The times are CPU time, and the limit is
      wall time. A gap above 0.01 % means that it ran out.
    read: {study: whole_model, table: summary, digits: 2}
    rows: *week_rows
    columns:
      Adapted time: {where: {variant: adapted}, column: cpu_seconds, unit: s}
      Adapted gap: {where: {variant: adapted}, column: gap, scale: 100, unit: "%"}
      Classical time: {where: {variant: classical}, column: cpu_seconds, unit: s}
      Classical gap: {where: {variant: classical}, column: gap, scale: 100, unit: "%"}

findings:
  - claim: Adapted triangles err far less than as many classical ones (section 5.2.1).
    tests:
      - &error_ratio
        label: Summer, fuel error of 9 adapted over 9 classical
        study: adapted
        table: summary
        column: mean_fuel_error
        where: {time.start: 2019-06-14, converters.chp.efficiency.pieces: 9}
        per: {study: classical, where: {variant: "9", converters.chp.efficiency.pieces: null}}
        digits: 2
        max: 0.2
      - {<<: *error_ratio, label: Mid-season, where: {time.start: 2019-09-20, converters.chp.efficiency.pieces: 9}}
      - {<<: *error_ratio, label: Winter, where: {time.start: 2019-02-15, converters.chp.efficiency.pieces: 9}}
    note: The limit is the paper's one figure for this, an error 80 % lower.
  - claim: The classical grid's error does not fall in summer, and in mid-season only from 16 triangles on (section 5.2.1).
    tests:
      - &stays
        label: Summer, fuel error of 25 triangles over 1
        study: classical
        table: summary
        column: mean_fuel_error
        where: {time.start: 2019-06-14, variant: "25"}
        per: {where: {variant: "1"}}
        digits: 2
        min: 0.95
      - {<<: *stays, label: "Mid-season, 9 over 1", where: {time.start: 2019-09-20, variant: "9"}}
      - {<<: *stays, label: 16 over 1, where: {time.start: 2019-09-20, variant: "16"}, min: null, max: 0.95}
    note: We take a fall to mean one of at least 5 %.
  - claim: Adapted triangles take about a tenth of the time of as many classical ones (section 5.2.1).
    tests:
      - label: CPU time of the three weeks, 9 adapted over 9 classical
        study: adapted
        table: summary
        column: cpu_seconds
        take: sum
        where: {converters.chp.efficiency.pieces: 9}
        per: {study: classical, where: {variant: "9", converters.chp.efficiency.pieces: null}}
        digits: 2
        about: 0.1
      - {label: The same for the least cost on HiGHS, study: whole_model, table: summary, column: cpu_seconds, take: sum,
         where: {variant: adapted}, per: {where: {variant: classical}}, digits: 2, about: 0.1}
    note: The paper's times are Gurobi's. Our first are those of `stepwise`, which solves each hour on its own. On HiGHS, most runs end at their time limit.
  - claim: Beyond 9 adapted triangles the front hardly moves (section 5.2.1).
    tests:
      - &distance_change
        label: Summer, mean distance with 25 against 9
        study: adapted
        table: summary
        column: mean_distance
        where: {time.start: 2019-06-14, converters.chp.efficiency.pieces: 25}
        per: {where: {converters.chp.efficiency.pieces: 9}}
        <<: &change {scale: 100, plus: -100, unit: "%", digits: 2}
        min: -0.1
        max: 0.1
      - {<<: *distance_change, label: Mid-season, where: {time.start: 2019-09-20, converters.chp.efficiency.pieces: 25}}
      - {<<: *distance_change, label: Winter, where: {time.start: 2019-02-15, converters.chp.efficiency.pieces: 25}}
    note: The limit is the gap of 0.1 % that the paper calls negligible.
  - claim: >-
      At least cost, a constant efficiency changes the year's cost reduction by 2.7 %, the CHP's power by 9 % and the
      renewable share by 10.6 % (section 5.2.2).
    fitted: true
    note: Without the fit, the share changes by 15 %.
    tests:
      - {<<: *change, label: "Cost reduction, constant against adapted", study: constant_year, point: 0, column: cost_reduction,
         per: &adapted_year {study: year, where: {converters.chp.efficiency.pieces: 15}}, about: 2.7}
      - &against_constant
        <<: [*change, *adapted_year]
        label: CHP power, adapted against constant
        point: 0
        table: energy
        column: energy
        where: {converters.chp.efficiency.pieces: 15, port: chp.output}
        per: {study: constant_year, where: {converters.chp.efficiency.pieces: null}}
        about: -9
      - {<<: [*adapted_year, *against_constant], label: Renewable share, table: pareto, column: renewable_share, about: 10.6}
  - claim: The CHP's median efficiency is close to its best of 0.3, but in summer never above 0.27 (section 5.2.2).
    tests:
      - &median {<<: *adapted_year, label: Least median of the year's solutions, table: efficiency, column: median, take: min, digits: 3, min: 0.285}
      - {<<: *median, label: Winter's, study: adapted, where: {time.start: 2019-02-15, converters.chp.efficiency.pieces: 9}}
      - {<<: *median, label: Mid-season's, study: adapted, where: {time.start: 2019-09-20, converters.chp.efficiency.pieces: 9}}
      - {<<: *median, label: Summer's best hour, study: adapted, where: {time.start: 2019-06-14, converters.chp.efficiency.pieces: 9},
         column: max, take: max, min: null, max: 0.27}
    note: We take close to mean within 5 %. In our summer week, the CHP reaches full load in some hours.
  - claim: The CHP gives most of the year's energy in every solution (section 5.2.2).
    fitted: true
    note: Without the fit, solution (6) falls just under half.
    tests:
      - &most
        <<: *adapted_year
        label: Its share of both demands in solution (1)
        point: 0
        table: energy
        column: energy
        take: sum
        where: {converters.chp.efficiency.pieces: 15, port: [chp.output, chp.byproduct.heat]}
        per: {where: {port: [power.demand, heating.demand]}}
        scale: -100
        unit: "%"
        digits: 3
        min: 50
      - {<<: *most, label: (6), point: 5}
      - {<<: *most, label: (10), point: -1}
  - claim: Solar panels fill the 10,000 m² in all solutions (section 6.2).
    tests:
      - &roof {<<: *adapted_year, label: PV in the year's cheapest, point: 0, column: size.pv, unit: m², min: 9900}
      - {<<: *roof, label: Summer's, study: adapted, where: {time.start: 2019-06-14, converters.chp.efficiency.pieces: 9}}
      - {<<: *roof, label: Mid-season's, study: adapted, where: {time.start: 2019-09-20, converters.chp.efficiency.pieces: 9}}
      - {<<: *roof, label: Winter's, study: adapted, where: {time.start: 2019-02-15, converters.chp.efficiency.pieces: 9}}
    note: The cheapest solution has the least reason to build them. We take full to mean within 1 %.

labels: {chp: CHP, pv: PV, gas_supply: Gas, feed_in: Sold, solar_thermal: Collectors}

figures:
  front:
    kind: lines
    caption: >-
      The year's front and Figure 16's of the winter week, beside the other two weeks'. The paper's points are its
      solutions (1), (6) and (10).
    x: {column: renewable_share, label: "Renewable share, %"}
    y: {column: cost_reduction, label: "Cost reduction, %"}
    read: {where: {converters.chp.efficiency.pieces: 9}}
    series: {Ours: {study: adapted}, Without the fit: {study: lagged_weeks}}
    panels:
      Year:
        where: {converters.chp.efficiency.pieces: 15}
        series: {Ours: {study: year}, Without the fit: {study: lagged_year}}
        published: &marks {table: table_11, x: Renewable share, y: Cost reduction}
      Winter: {<<: *winter, published: {<<: *marks, table: table_10, rows: [Winter (1), Winter (6), Winter (10)]}}
      Mid-season:
        {<<: *mid_season, published: {<<: *marks, table: table_10, rows: [Mid-season (1), Mid-season (6), Mid-season (10)]}}
      Summer: {<<: *summer, published: {<<: *marks, table: table_10, rows: [Summer (1), Summer (6), Summer (10)]}}
  pieces:
    kind: lines
    caption: >-
      Figures 9, 11, 13 and 14: each front's fuel error against the true curve (scaled to a year), its mean distance
      from the origin, and its CPU time. The paper's own curves are not available to us as numbers.
    read: {table: summary}
    x: {label: Triangles}
    series: &forms
      Adapted: {study: adapted, column: converters.chp.efficiency.pieces}
      Classical: {study: classical, column: variant}
      Constant: {study: constant, column: variant}
    panels:
      Summer error: {<<: *summer, y: &error {column: mean_fuel_error, scale: 0.001, label: MWh a year, log: true}}
      Summer distance: {<<: *summer, y: &distance {column: mean_distance, label: "%"}}
      Summer time: {<<: *summer, y: &time {column: cpu_seconds, label: s}}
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
  objectives:
    kind: lines
    caption: "Figure 12: each objective's mean over the ten points. Their spread is in a table below."
    x: {label: Triangles, take: first}
    series: *forms
    panels:
      Summer saving: {<<: *summer, y: &saving {column: cost_reduction, take: mean, label: "Cost reduction, %"}}
      Mid-season saving: {<<: *mid_season, y: *saving}
      Winter saving: {<<: *winter, y: *saving}
      Summer share: {<<: *summer, y: &share {column: renewable_share, take: mean, label: "Renewable share, %"}}
      Mid-season share: {<<: *mid_season, y: *share}
      Winter share: {<<: *winter, y: *share}
  efficiency:
    kind: lines
    caption: "Figures 15 and 17: the CHP's electrical efficiency over the hours in which it runs."
    read: {study: adapted, table: efficiency, where: {converters.chp.efficiency.pieces: 9}}
    x: {column: point, label: "Point, from the cheapest"}
    y: {label: Efficiency}
    same_scale: true
    series:
      Median: {column: median}
      Lower quartile: {column: lower_quartile}
      Upper quartile: {column: upper_quartile}
      Best hour: {column: max}
    panels: {Year: *adapted_year, <<: *week_rows}
  days:
    kind: dispatch
    caption: "Figure 18: two days in late September, from the year's solutions with 15 adapted triangles."
    read: *adapted_year
    carriers: [electricity, heat]
    start: 2019-09-24 16:00
    days: 2
    panels: {Solution (1): {point: 0}, Solution (6): {point: 5}, Solution (10): {point: -1}}

not_drawn: Figures 1 to 8 and 10 explain the method or show inputs.
