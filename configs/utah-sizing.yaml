# Two-stage sizing of the Utah plant: one design for many uncertain years.
# Investments and O&M are published (Tables A.2 to A.6). The economics and the size limits are assumed.
extends: utah.yaml
name: utah-sizing

economics: {discount_rate: 0.05, lifetime: 20}

converters:
  chp: {size: {max: 1000}, capex: 2560}
  boilers: {size: {max: 2000}, capex: 119.42, efficiency: 0.8, variable_om: 0.00405}  # as printed

generators:
  pv: {size: {min: 0}, capex: 292.8, fixed_om: 2.88}  # 1830 and 18 USD/kW, at 160 W/m2
  wind: {size: {max: 64}, capex: 1740, fixed_om: 44}

storages:
  battery: {size: {max: 540}, control: optimal, max_rate: 1, capex: 2338, fixed_om: 6}

scenarios: {count: 1000, two_stage: 10}
