# A school that heats with gas asks: how much heat pump and solar power, and what does each tonne of CO2 cost?
# The data is generated and the prices are assumed. Replace them with yours.
# Plain numbers are kW, kWh, hours, kg and the currency. Others can be written with a unit, as below.
name: school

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

converters:              # The size is kW of output. The optimiser chooses it, unless it is a number.
  boiler:
    input: gas
    output: heat
    efficiency: 0.9
    size: {max: 400}
    capex: 120           # for each kW
  heat_pump:
    input: electricity
    output: heat
    efficiency: {model: heat_pump, source: weather.temperature, sink: 50, carnot_fraction: 0.45}
    size: {max: 400}
    capex: 900
    fixed_om: 15         # for each kW and year

generators:
  pv:
    output: electricity
    size: {max: 1500, unit: m2}
    capex: 230           # for each m2
    availability:
      model: pv
      irradiance: weather.irradiance   # W/m2 on the panels
      temperature: weather.temperature
      efficiency: 0.21
      inverter_efficiency: 0.96
      temperature_coefficient: 0.0035

# storages:              # Remove the marks to add a heat store. Its size is kWh.
#   tank: {carrier: heat, size: {max: 2000}, capex: 30, loss: 0.005, max_rate: 0.25}

study:                   # One objective gives the best design. Two or more give their trade-off.
  objectives: [cost, co2]
  points: 6
  # bounds: {self_sufficiency: {min: 70}}   # Remove the mark to buy at most 30 % of the kWh that are demanded.
