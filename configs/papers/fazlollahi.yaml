title: The Fazlollahi district
source: >-
  Fazlollahi et al. (2012), "Methods for multi-objective investment and operating optimization of complex
  energy systems".
summary: >-
  A district heating plant chooses among 14 units and 6 fuels, for least cost and CO2. The paper compares
  four ways to find good designs. It gives no unit costs or efficiencies, so its findings about the methods can be
  tested better than its euros. The studies have the paper's sizes: 50 points, 120 cuts and 1,800 evaluations.
  `epsilon-cuts` nests its loops as the paper does, with 30 bounds inside 120 rounds of cuts under
  `make fazlollahi FULL=1`, and inside 12 otherwise.
published: ../../data/published/fazlollahi.yaml

inputs:
  - {what: Largest sizes, origin: published, note: Table 1}
  - {what: Fuel prices and CO2 factors, origin: published, note: "Table 2 as printed, with coal at 0.15 €/kWh"}
  - {what: Demand and durations, origin: published, note: "Table 3, read as MW"}
  - {what: "The winter contract, the penalties on biofuels, and the solar premium", origin: published, note: Section 4}
  - what: Grades of electricity
    origin: assumed
    note: >-
      Equations 14 and 15 sort electricity into grades by its source, and pass what is left of one grade down to the next.
      The example names no grades and no consumers of electricity, only two selling prices. We use one carrier, and
      `from` on each export names the units whose output earns its price. Any unit or the grid can feed the heat pump
  - {what: Contract price, origin: assumed, note: "Table 2's 0.08 €/kWh, the only price of electricity in the paper"}
  - {what: Efficiencies, origin: assumed, note: "NREL REopt's defaults for cogeneration"}
  - {what: "Costs of boilers and the heat pump", origin: assumed, note: "EPFL's REHO"}
  - {what: "Maintenance, least sizes and loads, solar cost and yield, discounting", origin: assumed}
  - {what: Which design each round of `epsilon-cuts` cuts, origin: assumed, note: The cheapest that is left. Section 3.3 does not say}
  - what: Investment cost of cogeneration
    origin: fitted
    note: >-
      Set so that the paper's optimum costs Table 4's 277 k€ a year. It is far below catalogue prices. Every investment
      follows from it, as does that engines are built at all.

hypervolume: {cost: [0, 600000], co2: [0, 11000000]}

studies:
  epsilon: {case: ../fazlollahi.yaml, set: {study.method: epsilon, study.points: 50}}
  cuts: {case: ../fazlollahi.yaml, set: {study.method: cuts, study.points: 120}}
  epsilon_cuts:
    case: ../fazlollahi.yaml
    set: {study.method: epsilon-cuts, study.points: 30, study.designs.per_point: 12, study.designs.outer_loop: cuts}
  emoo:
    case: ../fazlollahi.yaml
    set: {study.method: emoo, study.emoo.population: 60, study.emoo.evaluations: 1800}

tables:
  table_4:
    title: "Table 4: the ranges that each method explores"
    reason: >-
      Our least-cost design runs for 55 k€ and emits 10.14 kt a year, where the paper has 46 and 10.2. Operation is a
      small difference between fuel and sales of over 1,300 k€ each, and the cuts lower it further with solar panels,
      at our assumed cost. Our CO2 reaches 0 because biofuels are unlimited; the paper's floor of 4.2 kt suggests a
      limit that it does not state. Our 120 best designs differ little, so their ranges are narrow.
    read: {table: solutions}
    rows:
      Cuts: {study: cuts}
      Epsilon-cuts: {study: epsilon_cuts}
      EMOO: {study: emoo}
    columns:
      Least investment: {column: capex, take: min, scale: 0.001, unit: k€/year, digits: 3, fitted: true}
      Most investment: {column: capex, take: max, scale: 0.001, unit: k€/year, digits: 3, fitted: true}
      Least operation: {column: opex, take: min, scale: 0.001, unit: k€/year, digits: 3}
      Most operation: {column: opex, take: max, scale: 0.001, unit: k€/year, digits: 3}
      Least CO2: {column: co2, take: min, scale: 1e-6, unit: kt/year, digits: 3}
      Most CO2: {column: co2, take: max, scale: 1e-6, unit: kt/year}
      Time:
        table: summary
        column: cpu_seconds
        unit: s
        digits: 3
        scored: false
        reason: Ours is CPU time on another machine, with another solver. It is not scored.
  optimum:
    title: The least-cost design (section 4.5)
    reason: >-
      Neither has a turbine, a fuel cell or solar panels. Our engines are sized to give the 4 MW of heat of February
      and December, so the smallest is left out and the peak needs a second boiler. Designs with the heat pump cost
      about 3 % more, at its assumed fixed cost.
      No other efficiencies would make the paper's design fit its own figures. Beside the boiler and the heat pump, its
      4.9 MW of engines must give 5.8 MW of heat in the coldest hour. The contract keeps them at full load for 4,282 hours,
      which makes 45.8 GWh of electricity and heat. Table 4's CO2, read as 10.2 kt, allows 44.2 GWh of natural gas, and
      Figure 3 shows no biofuel at least cost. The engines would need a total efficiency of 104 %.
    read: {study: cuts, point: 0, scale: 0.001, digits: 3, unit: MW}
    rows: {Size: {}}
    columns:
      B1: {column: size.B1}
      B2: {column: size.B2}
      B3: {column: size.B3}
      HP: {column: size.HP}
      E1: {column: size.E1, fitted: true}
      E2: {column: size.E2, fitted: true}
      E3: {column: size.E3, fitted: true}
      E4: {column: size.E4, fitted: true}
      PV: {column: size.PV}
  methods:
    title: The methods side by side
    reason: >-
      The paper shows its fronts only as figures. The hypervolume is the share of the box from 0 to 600 k€
      and 0 to 11 kt a year that a method's front dominates.
    read: {table: summary}
    rows: &methods
      Epsilon: {study: epsilon}
      Cuts: {study: cuts}
      Epsilon-cuts: {study: epsilon_cuts}
      EMOO: {study: emoo}
    columns:
      Least cost: {table: pareto, column: cost, take: min, unit: €/year, digits: 5}
      Solutions: {column: points}
      Hypervolume: {column: hypervolume, digits: 3}
      CPU time: {column: cpu_seconds, unit: s, digits: 3}

findings:
  - claim: EMOO finds the same least-cost solution as the exact methods (section 4.5).
    tests:
      - {label: "Least cost, EMOO over cuts", study: emoo, column: cost, take: min, per: {study: cuts}, max: 1.0001, digits: 6}
    note: Our EMOO ends by solving each design that it kept once more, without caps or tax, which helps it here.
  - claim: That solution has one boiler, the four engines and the heat pump (section 4.5).
    tests:
      - &built {label: Heat pump, study: cuts, point: 0, column: size.HP, unit: kW, min: 1}
      - {<<: *built, label: Engine 1, column: size.E1}
      - {<<: *built, label: Boiler 1, column: size.B1, min: null, max: 1}
    note: >-
      This cannot pass. With our assumed efficiencies, the paper's design gives at most 7,414 kW of heat, which is
      586 kW short of the coldest hour's 8,000 kW.
  - claim: It makes more heat than is needed (section 4.5).
    fitted: true
    tests:
      - {label: Heat lost, study: cuts, table: energy, point: 0, where: {component: heat_loss}, column: energy, scale: -0.001, unit: MWh/year, min: 1}
    note: The contract forces full load, so this follows from building the engines. Ours loses heat in March, October and November; the paper names December and March.
  - claim: Epsilon bounds alone find only 3 designs (section 4.1).
    tests:
      - {label: Designs that are best under one of 30 bounds, study: epsilon_cuts, table: solutions, where: {rank: 1}, column: design, take: distinct, about: 3}
  - claim: Cuts alone cover a narrow range of CO2 (section 4.2).
    tests:
      - {label: Their least CO2 over their most, study: cuts, table: solutions, column: co2, take: min, per: {take: max}, digits: 2, min: 0.6}
    note: Table 4 has 0.75. We take narrow to mean at most 20 % below that.
  - claim: Cuts and epsilon bounds are each quicker than the two nested, and than EMOO (section 4.5).
    tests:
      - &quicker {label: "CPU time, cuts over epsilon-cuts", study: cuts, table: summary, column: cpu_seconds, per: {study: epsilon_cuts}, digits: 2, max: 1}
      - {<<: *quicker, label: Cuts over EMOO, per: {study: emoo}}
      - {<<: *quicker, label: Epsilon over epsilon-cuts, study: epsilon}
      - {<<: *quicker, label: Epsilon over EMOO, study: epsilon, per: {study: emoo}}
  - claim: EMOO is more effective than the nested method at finding the Pareto front (section 6).
    tests:
      - {label: "Hypervolume, EMOO over epsilon-cuts", study: emoo, table: summary, column: hypervolume, per: {study: epsilon_cuts}, digits: 3, min: 1}
    note: A tax reaches only the corners of a design's front, so EMOO misses some mixes of gas and biogas.

labels:
  B1: Boiler 1
  B2: Boiler 2
  E2: Engine 2
  E3: Engine 3
  E4: Engine 4
  heat_loss: Lost
  contract: Sold

figures:
  fronts:
    kind: points
    caption: "Figures 3, 5, 9, 11, 14 and 15: every solution that each method keeps, beside the exact front."
    same_scale: true
    x: {column: co2, scale: 1e-6, label: "CO2, kt/year"}
    y: {column: cost, scale: 0.001, label: "Cost, k€/year"}
    series:
      Exact front of the epsilon method: {study: epsilon, table: pareto}
      Solutions: {table: solutions}
    panels:
      Cuts: {study: cuts}
      Epsilon-cuts: {study: epsilon_cuts}
      EMOO: {study: emoo}
  indicators:
    kind: parallel
    caption: "Figures 4, 6, 10 and 12: investment, operation and CO2 of the same solutions, at most 150 a method."
    read: {table: solutions}
    axes:
      - {column: capex, scale: 0.001, label: "Investment, k€/year"}
      - {column: opex, scale: 0.001, label: "Operation, k€/year"}
      - {column: co2, scale: 1e-6, label: "CO2, kt/year"}
    panels: *methods
  months:
    kind: dispatch
    caption: "Figure 13: the least-cost design's flows. Steps 1 to 12 are the months, and 13 is the coldest hour."
    read: {study: cuts, point: 0}
    carriers: [heat, electricity]
    days: 366

not_drawn: >-
  Figures 7 and 8 show that each added cut makes the next solve slower. Our `cuts` splits the designs into parts and
  adds no cuts to the model, so it has no such curve. Figures 1 and 2 are diagrams.
