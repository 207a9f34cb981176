# A hotel's gas boiler has six years left, and the owner has a CO2 target for 2040. What should be built, and when?
# The data is generated, and the prices and their paths are assumed. Replace them with yours.
name: hotel

series:
  meter: meter.csv
  weather: weather.csv

pathway:                 # Purchases can be made in these years. Each starts a stage, which lasts until the next.
  years: [2027, 2033, 2040]

economics:
  currency: EUR
  discount_rate: 4 %
  horizon: 20            # So the last stage ends with 2046.
  co2_price: {by_year: {2027: 50 EUR/t, 2040: 180 EUR/t}, between: linear}

reference:               # What the pathway is compared with: the hotel only replaces its boiler.
  builds: [boiler]

demands:
  power: {carrier: electricity, profile: meter.electricity}
  heating: {carrier: heat, profile: meter.heat}

imports:                 # co2 is kg for each kWh. Each value by_year holds from its year.
  grid: {carrier: electricity, price: 0.24, co2: {by_year: {2027: 0.3, 2033: 0.18, 2040: 0.07}}}
  gas_supply: {carrier: gas, price: 0.05, co2: 0.2}

exports:
  feed_in: {carrier: electricity, price: 0.04, meter: grid, from: [pv]}

converters:
  boiler:
    input: gas
    output: heat
    efficiency: 0.9
    existing: {size: 300, until: 2033}   # It is gone at the start of that year.
    size: {max: 400}                     # for what exists and what is bought, together
    capex: 130
  heat_pump:
    input: electricity
    output: heat
    efficiency: {model: heat_pump, source: weather.temperature, sink: 55, carnot_fraction: 0.45}
    size: {max: 400}
    capex: {by_year: {2027: 1000, 2040: 750}, between: linear}
    fixed_om: 15
    lifetime: 18

generators:
  pv:
    output: electricity
    size: {max: 1200, unit: m2}
    capex: {by_year: {2027: 230, 2040: 170}, between: linear}   # for each m2
    lifetime: 25
    availability: {model: pv, irradiance: weather.irradiance, efficiency: 0.2, inverter_efficiency: 0.96}

storages:
  tank: {carrier: heat, size: {max: 1500}, capex: 30, loss: 0.005, max_rate: 0.25}

study:                   # A pathway has the least net present cost, unless you name other objectives.
  bounds:
    co2: {max: {by_year: {2027: 300 t, 2040: 35 t}}}   # a year, in each stage
