# Two-stage sizing of the Utah plant: one design of whole units for many uncertain years.
# Investments and O&M are published (Tables A.2 to A.6). The paper does not list its discrete sizes, so the
# units and the economics are those of its authors' public sizing tool (Z. Ghaemi, Two_Stage_SP).
extends: utah.yaml
name: utah-sizing

economics: {discount_rate: 0.03, lifetime: 20}

converters:
  chp: {size: {max: 646, module: 323}, capex: 2560}  # the most efficient of the five microturbines
  small_chp:                                         # and the smallest
    input: gas
    output: electricity
    size: {max: 915, module: 61}
    efficiency: 0.247
    byproducts: {heat: {efficiency: 0.469}}
    capex: 3220
    variable_om: 0.013
  boilers:  # the smallest boiler, 13 times of which is about the largest; the efficiency is as printed
    {size: {max: 914.42, module: 70.34}, capex: 119.42, efficiency: 0.8, variable_om: 0.00405}

generators:
  pv: {size: {min: 0}, capex: 292.8, fixed_om: 2.88}  # 1830 and 18 USD/kW, at 160 W/m2
  wind: {size: {max: 9.6, module: 1.6}, capex: 1740, fixed_om: 44}  # the turbine of Table A.5

storages:
  battery: {size: {max: 270, module: 13.5}, control: optimal, max_rate: 1, capex: 2338, fixed_om: 6}

scenarios: {count: 1000, two_stage: 10}
