title: The Fazlollahi district
source: >-
  Fazlollahi et al. (2012), "Methods for multi-objective investment and operating optimization of complex
  energy systems"
summary: >-
  A district heating plant chooses among 14 units and 6 fuels, for least cost and CO2. The paper compares
  four ways to find good designs. It gives no unit costs, efficiencies or contract price, so its findings
  about the methods can be tested, and its euros cannot. The studies have the paper's sizes (50 points,
  120 cuts, 1800 evaluations), except that `epsilon-cuts` ranks 12 designs under each of its 30 epsilon bounds.
  `make fazlollahi FULL=1` ranks the paper's 120.
published: ../../data/published/fazlollahi.yaml

inputs:
  - {what: Largest sizes, origin: published, note: Table 1}
  - {what: Fuel prices and CO2 factors, origin: published, note: "Table 2, with coal at 0.015 for the printed 0.15"}
  - {what: Demand and durations, origin: published, note: "Table 3, read as MW"}
  - {what: "The winter contract, the penalties on biofuels, and the solar premium", origin: published, note: Section 4}
  - {what: Efficiencies, origin: assumed, note: "NREL REopt's defaults for cogeneration"}
  - {what: "Costs of boilers and the heat pump", origin: assumed, note: "EPFL's REHO"}
  - {what: "Contract price, maintenance, least sizes and loads, solar cost and yield, discounting", origin: assumed}
  - what: Investment cost of cogeneration
    origin: fitted
    note: "To Table 4's 277 k€ a year for the paper's optimum, so no investment below is evidence"

hypervolume: {cost: [0, 500000], co2: [0, 13000000]}

studies:
  epsilon: {case: ../fazlollahi.yaml, set: {study.method: epsilon, study.points: 50}}
  cuts: {case: ../fazlollahi.yaml, set: {study.method: cuts, study.points: 120}}
  epsilon_cuts:
    case: ../fazlollahi.yaml
    set: {study.method: epsilon-cuts, study.points: 30, study.designs.per_point: 12}
  emoo:
    case: ../fazlollahi.yaml
    set: {study.method: emoo, study.emoo.population: 60, study.emoo.evaluations: 1800}

tables:
  table_4:
    title: "Table 4: the ranges that each method explores"
    reason: >-
      Operating cost is a small difference between fuel and sales of about 1,700 k€ each, and follows the
      assumed contract price: 0.01 €/kWh moves it by 200 k€. Our CO2 reaches 0 because biofuels are
      unlimited; the paper's floor of 4.2 kt suggests a limit that it does not state. Our highest CO2 follows
      the assumed efficiencies and the price of coal. The times are from different machines and solvers.
    read: {table: solutions}
    rows:
      Cuts: {study: cuts}
      Epsilon-cuts: {study: epsilon_cuts}
      EMOO: {study: emoo}
    columns:
      Least investment: {column: capex, take: min, scale: 0.001, unit: k€/year, digits: 3}
      Most investment: {column: capex, take: max, scale: 0.001, unit: k€/year, digits: 3}
      Least operation: {column: opex, take: min, scale: 0.001, unit: k€/year, digits: 3}
      Most operation: {column: opex, take: max, scale: 0.001, unit: k€/year, digits: 3}
      Least CO2: {column: co2, take: min, scale: 1e-6, unit: kt/year, digits: 3}
      Most CO2: {column: co2, take: max, scale: 1e-6, unit: kt/year, digits: 3}
      Time: {table: summary, column: seconds, unit: s, digits: 3}
  optimum:
    title: The least-cost design, in MW
    reason: >-
      Both have all four engines and one boiler, and no turbine, fuel cell or solar panel. With our assumed
      efficiencies the engines give less heat, so the peak needs the larger boiler, and the heat pump's
      assumed fixed cost rules it out. That engines pay at all follows from their fitted cost and the assumed price.
    read: {point: 0, scale: 0.001, digits: 3}
    rows: &methods
      Epsilon: {study: epsilon}
      Cuts: {study: cuts}
      Epsilon-cuts: {study: epsilon_cuts}
      EMOO: {study: emoo}
    columns:
      B1: {column: size.B1}
      B2: {column: size.B2}
      B3: {column: size.B3}
      HP: {column: size.HP}
      E1: {column: size.E1}
      E2: {column: size.E2}
      E3: {column: size.E3}
      E4: {column: size.E4}
      PV: {column: size.PV}
  methods:
    title: The methods side by side
    reason: >-
      The paper shows its fronts only as figures. The hypervolume is the share of the box from 0 to 500 k€
      and 0 to 13 kt a year that a method's front dominates.
    read: {table: summary}
    rows: *methods
    columns:
      Least cost: {table: pareto, column: cost, take: min, unit: €/year, digits: 5}
      Solutions: {column: points}
      Hypervolume: {column: hypervolume, digits: 3}
      Time: {column: seconds, unit: s, digits: 3}

findings:
  - claim: All three methods find the same least-cost design (section 4.5)
    tests:
      - {label: "Least cost, epsilon-cuts over cuts", study: epsilon_cuts, <<: &same {column: cost, take: min, per: {study: cuts}, min: 0.9999, max: 1.0001, digits: 6}}
      - {label: "Least cost, EMOO over cuts", study: emoo, <<: *same}
    note: Our EMOO ends by solving each design that it kept once more, without caps or tax.
  - claim: The least-cost plant makes more heat than is needed (section 4.5)
    tests:
      - {label: Heat lost, study: cuts, table: energy, point: 0, where: {component: heat_loss}, column: energy, scale: -0.001, unit: MWh/year, min: 1}
  - claim: Cuts alone cover a narrow range of CO2, and nesting them with epsilon bounds widens it (sections 4.2 and 4.3)
    tests:
      - {label: "Hypervolume, cuts over epsilon-cuts", study: cuts, table: summary, column: hypervolume, per: {study: epsilon_cuts}, max: 0.8}
  - claim: Cuts are quicker than the nested method and than EMOO (section 4.5)
    tests:
      - {label: "Time, cuts over epsilon-cuts", study: cuts, table: summary, column: seconds, per: {study: epsilon_cuts}, max: 1}
      - {label: "Time, cuts over EMOO", study: cuts, table: summary, column: seconds, per: {study: emoo}, max: 1}
  - claim: EMOO is the more effective way to the Pareto front (section 6)
    tests:
      - {label: "Hypervolume, EMOO over epsilon-cuts", study: emoo, table: summary, column: hypervolume, per: {study: epsilon_cuts}, min: 1}
    note: >-
      A tax reaches only the corners of a design's front, so EMOO misses some mixes of gas and biogas.

figures:
  fronts:
    kind: points
    caption: Every solution that each method keeps, beside the exact front (Figures 3, 5, 9 and 11).
    x: {column: co2, scale: 1e-6, label: "CO2, kt/year"}
    y: {column: cost, scale: 0.001, label: "Cost, k€/year"}
    series:
      Exact front: {study: epsilon, table: pareto}
      Solutions: {table: solutions}
    panels: &panels
      Cuts: {study: cuts}
      Epsilon-cuts: {study: epsilon_cuts}
      EMOO: {study: emoo}
  indicators:
    kind: parallel
    caption: Investment, operation and CO2 of the same solutions (Figures 6, 10 and 12).
    read: {table: solutions}
    axes:
      - {column: capex, scale: 0.001, label: "Investment, k€/year"}
      - {column: opex, scale: 0.001, label: "Operation, k€/year"}
      - {column: co2, scale: 1e-6, label: "CO2, kt/year"}
    panels: *panels
