title: "Baden: an energy hub for a new settlement"
source: The OptiHub paper, on multi-energy design for a settlement near Baden, Switzerland.
summary: >
  The paper chooses heat and power technologies for 1,912 people over an hourly year, for net present cost and
  CO2. Its equations and most of its inputs are not available to us, so its findings can be tested, but its
  sizes are not expected to match. Min.C is the cheapest design, and Min.Q the cleanest.
published: ../../data/published/baden.yaml

inputs:
  - {what: Reference investments, origin: published, note: "Table 2. The heat exchanger's reference size, 50 kW, is assumed"}
  - {what: "Prices, roof area, temperature levels", origin: published, note: The hours of the two power prices are assumed}
  - {what: Economies of scale, origin: assumed, note: "An exponent of 0.8 for converters and tanks; none for solar panels and the battery"}
  - {what: "Efficiencies, losses, O&M, lifetimes, size limits", origin: assumed, note: "Each is marked in `configs/baden.yaml`"}
  - {what: Discounting, origin: assumed, note: 4 % over 25 years}
  - {what: CO2 factors and price, origin: assumed, note: "0.121 kg/kWh for the grid and 0.228 for gas (KBOB 2016), 0.045 for district heat; 96 CHF/t"}
  - {what: Demand response, origin: assumed, note: A tenth of the power demand can shift within 6 hours}
  - {what: Hourly demands and weather, origin: generated, note: "To match the published yearly demands and Zurich's monthly climate"}

studies:
  front: {case: ../baden.yaml}
  cheapest:
    case: ../baden.yaml
    set: {study: {objectives: [npc], gap: 1e-3}}
    variants:
      low_temperature: &low
        converters.soil_heat_pump.outputs.heat_60: null
        converters.air_heat_pump.outputs.heat_60: null
      no_co2_price: &free {economics.co2_price: 0}
      rate_6: {economics.discount_rate: 0.06}
      rate_8: &dear {economics.discount_rate: 0.08}
      all: {<<: [*low, *free, *dear]}

tables:
  table_3:
    title: "Table 3: sizes along the front"
    reason: >-
      The sizes follow from assumed inputs, and the next table shows what three of them explain. The cost is flat around
      each design, so the gap of 0.01 % leaves the small sizes open by tens of kW. Min.Q minimises CO2
      whatever it costs, so its tanks stop at their assumed limit, and it adds an air heat pump and a large battery for the
      last tonne. The paper's table lists neither, nor an electric boiler. We take its letters to be evenly spaced
      points, and its solar rows, which are headed kW, to be m². Its tank rows are probably in kWh: those of Min.Q
      are exactly 2 to 1, as equal volumes at 60 and 30 K would be. So we give our tanks by the heat that they hold.
    read: {study: front, digits: 3}
    rows:
      Gas boiler: {column: size.gas_boiler, unit: kW}
      Soil heat pump: {column: size.soil_heat_pump, unit: kW}
      District heating: {column: size.substation, unit: kW}
      Collectors: {column: size.collectors, unit: m²}
      PV: {column: size.pv, unit: m²}
      Hot water tank: &tank {column: size.hot_water_tank, scale: 0.058139, unit: kWh}  # a litre of water at 50 K
      Buffer tank: {column: size.buffer_tank, scale: 0.034883, unit: kWh}              # and at 30 K
      Air heat pump: {column: size.air_heat_pump, unit: kW}
      Electric boiler: {column: size.electric_boiler, unit: kW}
      Battery: {column: size.battery, unit: kWh}
    columns:
      Min.Q: {point: -1}
      G: {point: 7}
      F: {point: 6}
      E: {point: 5}
      D: {point: 4}
      C: {point: 3}
      B: {point: 2}
      A: {point: 1}
      Min.C: {point: 0}
  cheapest:
    title: What three assumptions explain of the cheapest design
    reason: >-
      Each row changes only what it names. The discount rate can explain the level of cost: 6 % gives the paper's, but
      its sizes are no nearer. Without the CO2 price the gas boiler grows only a little. Heat pumps that cannot make hot
      water hand it to collectors and district heating, not to gas. Of these rows, only the last gives the paper's
      pattern of a large gas boiler, no district heating and no tank. None of them explains why the paper builds no
      PV, which still pays here at 8 %. We chose these changes with the paper's result in view, so they are no evidence.
    scored: false
    read: {study: cheapest, digits: 3}
    rows:
      Our case: {study: front, point: 0}
      Heat pumps supply only 30 °C: {where: {variant: low_temperature}}
      No CO2 price: {where: {variant: no_co2_price}}
      Discount rate of 6 %: {where: {variant: rate_6}}
      Discount rate of 8 %: {where: {variant: rate_8}}
      30 °C, no CO2 price and 8 %: {where: {variant: all}}
    columns:
      Net present cost: {column: npc, scale: 1e-6, unit: million CHF}
      Gas boiler: {column: size.gas_boiler, unit: kW}
      Soil heat pump: {column: size.soil_heat_pump, unit: kW}
      District heating: {column: size.substation, unit: kW}
      Collectors: {column: size.collectors, unit: m²}
      PV: {column: size.pv, unit: m²}
      Hot water tank: *tank
      CO2: {column: co2, scale: 0.001, unit: t/year}
  ends:
    title: The ends of the front
    reason: >-
      Most of the cost is household power, which rests on an assumed three people a household, as the whole does on
      the assumed discounting. Our cheapest design already heats with the soil heat pump and fills the roof with PV,
      so our front is narrow in CO2.
    read: {study: front, digits: 3}
    rows: {Min.C: {point: 0}, Min.Q: {point: -1}}
    columns:
      Net present cost: {column: npc, scale: 1e-6, unit: million CHF}
      CO2: {column: co2, scale: 0.001, unit: t/year}
      Gap: {column: gap, scale: 100, unit: "%", digits: 2}

findings:
  - claim: The net present cost runs from 10.5 to 14 million CHF.
    tests:
      - {label: Min.C, study: front, point: 0, column: npc, scale: 1e-6, digits: 3, min: 9.45, max: 11.55}
      - {label: Min.Q, study: front, point: -1, column: npc, scale: 1e-6, digits: 3, min: 12.6, max: 15.4}
    note: We allow only 10 % either way, since with 20 % the two ends would overlap.
  - claim: PV and collectors lower CO2, but raise the cost.
    tests:
      - {label: PV in Min.C, study: front, point: 0, column: size.pv, unit: m², max: 1}
      - {label: Collectors in Min.C, study: front, point: 0, column: size.collectors, unit: m², max: 1}
      - {label: PV in Min.Q, study: front, point: -1, column: size.pv, unit: m², min: 1}
      - {label: Collectors in Min.Q, study: front, point: -1, column: size.collectors, unit: m², min: 1}
  - claim: The soil heat pump is efficient; the electric boiler and the air heat pump are not preferred.
    tests:
      - {label: Least soil heat pump, study: front, column: size.soil_heat_pump, take: min, unit: kW, min: 1}
      - {label: Largest electric boiler, study: front, column: size.electric_boiler, take: max, unit: kW, max: 1}
      - {label: Largest air heat pump, study: front, column: size.air_heat_pump, take: max, unit: kW, max: 1}
    note: The paper builds neither at any point. We build the air heat pump in Min.Q alone.
  - claim: Gas boiler or district heating is a matter of preference.
    tests:
      - {label: Gas boiler in Min.C, study: front, point: 0, column: size.gas_boiler, unit: kW, min: 1}
      - {label: Gas boiler in Min.Q, study: front, point: -1, column: size.gas_boiler, unit: kW, max: 1}
      - {label: District heating in Min.Q, study: front, point: -1, column: size.substation, unit: kW, min: 1}
  - claim: The battery does not pay at this price, while thermal storage does.
    tests:
      - {label: Largest battery, study: front, column: size.battery, take: max, unit: kWh, max: 1}
      - {<<: *tank, label: Largest hot water tank, study: front, take: max, min: 1}
    note: The paper builds no battery at any point. We build one at the two cleanest.

labels:
  heat_60: Heat at 60 °C
  heat_30: Heat at 30 °C
  pv: PV
  substation: District heating
  hot_water_tank charge: Into the tank
  hot_water_tank discharge: From the tank

figures:
  sizes:
    kind: bars
    caption: Table 3 as bars, from the cleanest design to the cheapest. The paper does not list its points D and F.
    table: table_3
  front:
    kind: lines
    caption: "Figure 3: the front. The paper's runs from 10.5 to 14 million CHF; its emissions are not available to us as numbers."
    read: {study: front}
    x: {column: co2, scale: 0.001, label: "CO2, t/year"}
    y: {column: npc, scale: 1e-6, label: "Net present cost, million CHF"}
  week:
    kind: dispatch
    caption: "Figures 2 and 4: a winter week of the cheapest design. In the paper's, hot water covers 2 % of space heating."
    read: {study: front, point: 0}
    carriers: [electricity, heat_60, heat_30]
    start: 2019-01-14

not_drawn: Figure 1 is a diagram.
