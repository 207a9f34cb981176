# The central plant of a district heating network, from Fazlollahi et al. (2012): 14 units, 6 fuels, 13 periods.
# Each input is marked as published (with its place in the paper), assumed, or fitted.
name: fazlollahi

time:  # published, Table 3: the heating hours of January to December, then one hour at -10 degrees C
  durations: [744, 672, 744, 720, 604, 424, 285, 160, 492, 658, 719, 744, 1]

economics:
  currency: EUR
  discount_rate: 0.05  # assumed
  lifetime: 20         # assumed

demands:  # published, Table 3. It is headed kW, but only MW fit the units of Table 1
  district:
    carrier: heat
    profile: [5000, 4000, 3000, 2000, 1000, 700, 600, 500, 800, 2000, 2500, 4000, 8000]

imports:  # published, Table 2
  grid: {carrier: electricity, price: 0.08, co2: 0.088}
  natural_gas: {carrier: gas, price: 0.031, co2: 0.231}
  light_fuel_oil: {carrier: light_oil, price: 0.033, co2: 0.301}
  heavy_fuel_oil: {carrier: heavy_oil, price: 0.021, co2: 0.319}
  coal_supply: {carrier: coal, price: 0.15, co2: 0.37}  # as printed, though it is far above the other fuels
  biomass_supply: {carrier: biomass, price: 0.019}
  biogas_supply: {carrier: biogas, price: 0.03}

exports:
  contract:    # assumed: the contract pays Table 2's price of electricity, the only one that the paper gives
    carrier: electricity
    price: 0.08
    from: [GT1, GT2, GT3, GT4, E1, E2, E3, E4, FC]
  solar_sale: {carrier: electricity, price: 0.32, from: [PV]}  # published, section 4: 4 times the contract
  heat_loss: {carrier: heat, price: -0.001}                    # equation 20; its price is assumed

# Published: the largest sizes (Table 1), and that biomass and biogas are 5 % less efficient, with 4 times
#   the maintenance (section 4).
# Assumed: least sizes of a quarter of the largest, which fuels a unit takes, all maintenance costs, and the
#   efficiencies. Those of cogeneration are NREL REopt's defaults by size, on the lower heating value.
converters:
  B1: &boiler
    output: heat
    size: {min: 750, max: 3000, optional: true}
    capex: {fixed: 21767, per_unit: 65}  # assumed: EPFL REHO's district boiler, with francs as euros
    min_load: 0.2                        # equation 1; its value is assumed
    fuels:
      gas: {efficiency: 0.9, variable_om: 0.002}
      light_oil: {efficiency: 0.9, variable_om: 0.002}
      heavy_oil: {efficiency: 0.9, variable_om: 0.002}
      coal: {efficiency: 0.9, variable_om: 0.002}
      biomass: {efficiency: 0.855, variable_om: 0.008}
      biogas: {efficiency: 0.855, variable_om: 0.008}
  B2:
    <<: *boiler
    size: {min: 500, max: 2000, optional: true}
    capex: {fixed: 17070, per_unit: 65}  # assumed: B1's fixed part x (largest size / B1's)^0.6
  B3:
    <<: *boiler
    size: {min: 1125, max: 4500, optional: true}
    capex: {fixed: 27760, per_unit: 65}  # likewise
  HP:
    input: electricity
    output: heat
    size: {min: 50, max: 200, optional: true}
    efficiency: 4
    capex: {fixed: 75353, per_unit: 207}  # assumed: REHO's ground heat pump
    min_load: 0.2
  E1: &cogeneration
    output: electricity
    size: {min: 125, max: 500, optional: true}
    capex: {fixed: 50000, per_unit: 600}  # fitted: the paper's optimum then costs about Table 4's 277 kEUR a year
    # Published, section 4: full power from October to March, and none in the other months.
    must_run: &contract [1, 1, 1, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1]
    availability: *contract
    byproducts: {heat: {efficiency: 0.467}}
    fuels:
      gas: {efficiency: 0.411, variable_om: 0.005}
      biogas: {efficiency: 0.39, variable_om: 0.02, byproducts: {heat: 0.444}}
  E2:
    <<: *cogeneration
    size: {min: 350, max: 1400, optional: true}
    byproducts: {heat: {efficiency: 0.453}}
    fuels:
      gas: {efficiency: 0.424, variable_om: 0.005}
      biogas: {efficiency: 0.403, variable_om: 0.02, byproducts: {heat: 0.43}}
  E3:
    <<: *cogeneration
    size: {min: 250, max: 1000, optional: true}
    byproducts: {heat: {efficiency: 0.459}}
    fuels:
      gas: {efficiency: 0.419, variable_om: 0.005}
      biogas: {efficiency: 0.398, variable_om: 0.02, byproducts: {heat: 0.436}}
  E4:
    <<: *cogeneration
    size: {min: 500, max: 2000, optional: true}
    byproducts: {heat: {efficiency: 0.444}}
    fuels:
      gas: {efficiency: 0.433, variable_om: 0.005}
      biogas: {efficiency: 0.411, variable_om: 0.02, byproducts: {heat: 0.422}}
  GT1: &turbine
    <<: *cogeneration
    size: {min: 1375, max: 5500, optional: true}
    capex: {fixed: 50000, per_unit: 620}  # fitted: the engines' cost, times REopt's ratio of the two
    byproducts: {heat: {efficiency: 0.509}}
    fuels:
      gas: {efficiency: 0.313, variable_om: 0.005}
      biogas: {efficiency: 0.297, variable_om: 0.02, byproducts: {heat: 0.484}}
  GT2: {<<: *turbine, size: {min: 1325, max: 5300, optional: true}}
  GT3:
    <<: *turbine
    size: {min: 2650, max: 10600, optional: true}
    byproducts: {heat: {efficiency: 0.489}}
    fuels:
      gas: {efficiency: 0.333, variable_om: 0.005}
      biogas: {efficiency: 0.316, variable_om: 0.02, byproducts: {heat: 0.465}}
  GT4:
    <<: *turbine
    size: {min: 2000, max: 8000, optional: true}
    byproducts: {heat: {efficiency: 0.498}}
    fuels:
      gas: {efficiency: 0.324, variable_om: 0.005}
      biogas: {efficiency: 0.308, variable_om: 0.02, byproducts: {heat: 0.473}}
  FC:
    <<: *cogeneration
    size: {min: 175, max: 700, optional: true}
    capex: {fixed: 50000, per_unit: 1030}  # fitted, as for the turbines
    byproducts: {heat: {efficiency: 0.233}}
    fuels:
      gas: {efficiency: 0.433, variable_om: 0.005}
      biogas: {efficiency: 0.411, variable_om: 0.02, byproducts: {heat: 0.221}}

generators:
  PV:
    output: electricity
    size: {min: 100, max: 400, optional: true}
    capex: 3500  # assumed, for the paper's day
    # Assumed: 0.8 x Zurich's mean horizontal irradiance in each month, in kW/m2.
    availability: [0.031, 0.058, 0.11, 0.162, 0.182, 0.211, 0.228, 0.183, 0.127, 0.071, 0.032, 0.027, 0]

study:  # published, section 4.2: 120 integer cuts
  objectives: [cost, co2]
  method: cuts
  points: 120
  emoo:
    backup: [B1, B2, B3]  # section 4.4 has a back-up boiler; that it is one of these three is assumed
