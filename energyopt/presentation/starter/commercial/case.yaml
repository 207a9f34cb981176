# A shop with offices asks: do solar panels and a battery pay on our tariff, and when?
# The data is generated and the prices are assumed. Replace them with yours.
# `eopt tariff FILE.json` writes the keys of the import for a US tariff from OpenEI's database.
name: commercial

series:
  meter: meter.csv
  weather: weather.csv

economics:
  currency: USD
  discount_rate: 6 %
  horizon: 25            # The years that the cash flow covers.

reference:               # What the designs are compared with: the same site and tariff, with nothing built.
  builds: []

demands:
  building: {carrier: electricity, profile: meter.electricity}

imports:
  grid:
    carrier: electricity
    co2: 0.3             # kg for each kWh
    price:               # Each value holds until the next one.
      by_weekday:
        mon: {by_hour: {0: 0.09, 8: 0.13, 16: 0.22, 21: 0.09}}
        sat: 0.09
    peak_charge:         # For each kW. The charges add up.
      - {per: month, price: 12, ratchet: {share: 0.6}}   # At least 60 % of the year's peak is billed.
      - per: month                                       # Only weekdays from 16:00 to 21:00 count.
        price: {by_month: {jun: 18, oct: 6}}
        when: {by_weekday: {mon: {by_hour: {16: 1, 21: 0}}, sat: 0}}
    standing_charge: 1800   # a year
    escalation: 2 %         # The whole bill grows by this much each year.

exports:                 # With `meter`, the site never buys and sells in the same step.
  feed_in: {carrier: electricity, price: 0.04, meter: grid, from: [pv]}

generators:
  pv:
    output: electricity
    size: {max: 1500, unit: m2}
    capex: 300           # for each m2
    fixed_om: 3.5        # for each m2 and year
    lifetime: 25
    availability:
      model: pv
      irradiance: weather.irradiance   # W/m2 on the panels
      temperature: weather.temperature
      efficiency: 0.21
      inverter_efficiency: 0.96
      temperature_coefficient: 0.0035

storages:
  battery:               # The cells, in kWh, and the inverter, in kW, are sized apart.
    carrier: electricity
    size: {max: 1500}
    capex: 280
    lifetime: 15
    power: {size: {max: 400}, capex: 350, lifetime: 15}
    charge_efficiency: 0.95
    discharge_efficiency: 0.95
    min_level: 0.1

study:
  objectives: [npc]      # The least net present cost over the horizon.
