# A school that heats with gas asks: how much heat pump and solar power, and what does each tonne of CO2 cost?
# The data is generated and the energy prices are assumed. Replace them with yours.
# Plain numbers are kW, kWh, hours, kg and the currency. Others can be written with a unit, as below.
name: school
catalogue: 2026          # Published costs and efficiencies. `eopt catalogue` lists them.

series:                  # Tables, as CSV or .xlsx. A column is named table.column, in any case of letters.
  meter: meter.csv
  weather: weather.csv

economics:
  currency: EUR
  discount_rate: 5 %
  lifetime: 20           # years
  horizon: 20            # The years that the cash flow covers.

reference:               # What the designs are compared with: the same school, which buys only a boiler.
  builds: [boiler]
  sizes: {boiler: {max: 400}}   # So it stays the same if you fix the boiler's size below.

demands:                 # Carriers are free names. Each must balance in every step.
  power: {carrier: electricity, profile: meter.electricity}
  heating: {carrier: heat, profile: meter.heat}

imports:                 # co2 is kg for each kWh.
  grid: {carrier: electricity, price: {by_hour: {7: 0.26, 22: 0.19}}, co2: 0.25}
  gas_supply: {carrier: gas, price: 80 EUR/MWh, co2: 0.2}

exports:                 # With `meter`, the school never buys and sells in the same step.
  feed_in: {carrier: electricity, price: 0.04, meter: grid, from: [pv]}

converters:              # `like` takes an entry of the catalogue. Keys beside it, such as capex, replace the entry's.
  boiler: {like: gas_boiler, size: {max: 400}}   # The optimiser chooses the kW of output, unless size is a number.
  heat_pump:
    like: air_heat_pump
    size: {max: 400}
    efficiency: {model: heat_pump, source: weather.temperature, sink: 50, carnot_fraction: 0.45}

generators:              # The size is kWp, and the irradiance is W/m2 on the panels.
  pv:
    like: rooftop_pv
    size: {max: 200}
    availability: {irradiance: weather.irradiance, temperature: weather.temperature}

# storages:              # Remove the marks to add a heat store. Its size is kWh.
#   tank: {like: water_tank, size: {max: 2000}}

study:                   # One objective gives the best design. Two or more give their trade-off.
  objectives: [cost, co2]
  points: 6
  # bounds: {self_sufficiency: {min: 65}}   # Remove the mark to buy at most 35 % of the kWh that are demanded.
