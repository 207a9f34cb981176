# The multi-energy system of a campus and 45 houses near Nantes, from Mallegol et al. (2023).
# Each input is marked as published (with the paper's table), assumed, or fitted.
name: nantes

series:
  site: ../data/nantes/hourly.csv  # generated; fitted to the yearly totals and Table 9 by recipe.yaml

economics:
  currency: EUR
  discount_rate: 0.05  # assumed
  lifetime: 20         # assumed

demands:  # fitted
  power: {carrier: electricity, profile: site.electricity_kw}
  heating: {carrier: heat, profile: site.heat_kw}

imports:  # published, Table 8
  grid: {carrier: electricity, price: {by_hour: {0: 0.13, 8: 0.17}}}
  gas_supply: {carrier: gas, price: 0.076}

exports:  # published, Table 8; equation 13 sells only solar power
  feed_in: {carrier: electricity, price: 0.1, from: [pv]}

converters:  # published: sizes and efficiencies in Table 8, costs in Table 7
  chp:
    input: gas
    output: electricity
    size: {min: 100, max: 1000}
    efficiency: {part_load: [0.1, 0.4, -0.2], pieces: 9}  # the number of pieces that the paper recommends
    byproducts: {heat: {recovery: 0.8, dump: true}}
    capex: 1140
    variable_om: 0.021
  gas_boiler:
    input: gas
    output: heat
    size: {min: 100, max: 3000}
    efficiency: 0.8
    capex: 90
    fixed_om: 3.15
  electric_boiler:
    input: electricity
    output: heat
    size: {min: 100, max: 3000}
    efficiency: 0.8
    capex: 100
    fixed_om: 1
    variable_om: 0.0008

generators:  # published as above; the weather is fitted
  pv:
    output: electricity
    size: {max: 10000, unit: m2}
    curtail: false     # equation 13: all of it is used or sold
    capex: 156.25      # 1000 EUR/kW, for panels of 250 W and 1.6 m2
    fixed_om: 2.34375  # 15 EUR/kW
    availability:
      model: pv
      irradiance: site.irradiance_w_m2
      temperature: site.temperature_c
      efficiency: 0.155
      inverter_efficiency: 0.9
      temperature_coefficient: 0.0043
  solar_thermal:
    output: heat
    size: {max: 10000, unit: m2}
    capex: 615
    fixed_om: 10
    availability:      # equation 16; that it stops at 0 at night is assumed
      model: solar_thermal
      irradiance: site.irradiance_w_m2
      temperature: site.temperature_c
      optical_efficiency: 0.8
      loss_coefficient: 5
      water_temperature: 45

limits:  # published, Table 8
  roof: {sizes: {pv: 1, solar_thermal: 1}, max: 10000}

study:  # published: ten points by the epsilon-constraint method
  objectives: [cost, renewable_share]
  method: epsilon
  points: 10
