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
  - {what: Hourly demands and weather, origin: fitted, note: "Generated to match the published yearly demands and Zurich's monthly climate, and no result"}

studies:
  front: {case: ../baden.yaml}

tables:
  table_3:
    title: "Table 3: sizes along the front"
    reason: >
      The sizes follow from assumed inputs. At our discount rate and yield, PV's power costs less than the grid's, so it
      fills the roof even in Min.C and leaves no room for collectors. Our soil heat pump also makes hot water, which
      with the CO2 price leaves a gas boiler only the peaks, and a tank lets it run at the night tariff. In Min.Q the tanks
      stop at their assumed limit, since cost no longer counts there. We take the paper's
      letters to be evenly spaced points, and its solar and tank rows, which are headed kW, to be m² and litres.
    read: {study: front, digits: 3}
    rows:
      Gas boiler: {column: size.gas_boiler, unit: kW}
      Soil heat pump: {column: size.soil_heat_pump, unit: kW}
      District heating: {column: size.substation, unit: kW}
      Collectors: {column: size.collectors, unit: m²}
      PV: {column: size.pv, unit: m²}
      Hot water tank: {column: size.hot_water_tank, unit: l}
      Buffer tank: {column: size.buffer_tank, unit: l}
      Air heat pump: {column: size.air_heat_pump, unit: kW}
      Electric boiler: {column: size.electric_boiler, unit: kW}
      Battery: {column: size.battery, unit: kWh}
    columns:
      Min.Q: {point: -1}
      G: {point: 7}
      E: {point: 5}
      C: {point: 3}
      B: {point: 2}
      A: {point: 1}
      Min.C: {point: 0}
  ends:
    title: The ends of the front
    reason: >
      Most of the cost is household power, which rests on an assumed three people a household, as the whole does on the
      assumed discounting. Our cheapest design is already almost the cleanest, so our front is narrow in CO2.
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
    note: The ranges are 10 % either way.
  - claim: PV and collectors lower CO2, but raise the cost.
    tests:
      - {label: PV in Min.C, study: front, point: 0, column: size.pv, unit: m², max: 1}
      - {label: Collectors in Min.C, study: front, point: 0, column: size.collectors, unit: m², max: 1}
      - {label: PV in Min.Q, study: front, point: -1, column: size.pv, unit: m², min: 1}
      - {label: Collectors in Min.Q, study: front, point: -1, column: size.collectors, unit: m², min: 1}
  - claim: The soil heat pump is efficient; the electric boiler and the air heat pump are not preferred.
    tests:
      - {label: Least soil heat pump, study: front, column: size.soil_heat_pump, take: min, unit: kW, min: 1}
      - {label: Electric boiler at the median, study: front, column: size.electric_boiler, take: median, unit: kW, max: 1}
      - {label: Air heat pump at the median, study: front, column: size.air_heat_pump, take: median, unit: kW, max: 1}
  - claim: Gas boiler or district heating is a matter of preference.
    tests:
      - {label: Gas boiler in Min.C, study: front, point: 0, column: size.gas_boiler, unit: kW, min: 1}
      - {label: Gas boiler in Min.Q, study: front, point: -1, column: size.gas_boiler, unit: kW, max: 1}
      - {label: District heating in Min.Q, study: front, point: -1, column: size.substation, unit: kW, min: 1}
  - claim: The battery does not pay at this price, while thermal storage does.
    tests:
      - {label: Battery at the median, study: front, column: size.battery, take: median, unit: kWh, max: 1}
      - {label: Hot water tank at the median, study: front, column: size.hot_water_tank, take: median, unit: l, min: 1}
    note: The paper's own Min.C has no tank, so the test is on the front's median.

figures:
  front:
    kind: lines
    caption: "Figure 3: the front. The paper's runs from 10.5 to 14 million CHF; its emissions are not available as numbers."
    read: {study: front}
    x: {column: co2, scale: 0.001, label: "CO2, t/year"}
    y: {column: npc, scale: 1e-6, label: "Net present cost, million CHF"}
  week:
    kind: dispatch
    caption: "Figures 2 and 4: a winter week of the cheapest design. In the paper's, hot water covers 2 % of space heating."
    read: {study: front, point: 0}
    carriers: [electricity, heat_60, heat_30]
    start: 2019-01-14
