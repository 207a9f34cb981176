# The edition of 2026. Its values never change: a correction goes into a new edition.
# `fixed` and `per_unit` are a straight line that we laid through the source's prices at several sizes.
# `size.max` is no figure of a source. A fixed cost needs one, and it is five times the top of `sizes`.
currency: EUR

sources:
  KWW: >-
    KWW, Technikkatalog Wärmeplanung, version 10/25. Read as transcribed in the repository RWTH-EBC/districtgenerator,
    commit 2eec6bf, files districtgenerator/data/Technikkatalog2025_*_gefittet.json.
  DEA: >-
    Danish Energy Agency, Technology Data, with values for 2025. Read as compiled in the repository
    PyPSA/technology-data, commit 521f1a1, file outputs/costs_2025.csv, which brings prices to euros of 2020.
  PyPSA: >-
    The repository PyPSA/technology-data, commit 521f1a1, file outputs/costs_2025.csv: its older figures from German
    studies, in euros of 2020.
  ISE: >-
    Fraunhofer ISE, Stromgestehungskosten Erneuerbare Energien, 2024, table 1 and its lifetimes. Read as quoted in
    the public input notes of the depot model STRIDE.
  NREL: >-
    NREL, the defaults of REopt, in USD. Read in the repository NREL/REopt.jl, files data/chp/chp_defaults.json
    (commit 013c463) and data/absorption_chiller/absorption_chiller_defaults.json (commit 18a6959).
  RWTH: >-
    RWTH Aachen, the defaults of the repository RWTH-EBC/districtgenerator, files central_device_data.json
    (commit 2a92062) and decentral_device_data.json (commit 0e847f0) in districtgenerator/data.

converters:
  home_gas_boiler:
    about: Gas boiler for a house
    input: gas
    output: heat
    efficiency: 0.88
    size: {max: 150}
    capex: {fixed: 10300, per_unit: 365}
    fixed_om: 8
    lifetime: 20
    sizes: [10, 30]
    price_year: 2025
    sources:
      KWW: Table 5. Investment within 4 %, O&M at 20 kW, lifetime.
      DEA: Sheet 202. An efficiency of 0.975, here divided by 1.11 for gas as it is billed.
    assumed: &gas The price year is that of the source's edition. Gas's gross heating value is 1.11 times its net.
  gas_boiler:
    about: Gas boiler for a larger building
    input: gas
    output: heat
    efficiency: 0.88
    size: {max: 2500}
    capex: {fixed: 20000, per_unit: 105}
    fixed_om: 3.3
    lifetime: 20
    sizes: [20, 500]
    price_year: 2025
    sources:
      KWW: Table 5 up to 100 kW, and table 20 at 500 kW. Investment within 22 %, O&M at 100 kW, lifetime.
      DEA: Sheet 202. An efficiency of 0.975, here divided by 1.11 for gas as it is billed.
    assumed: *gas
  district_gas_boiler:
    about: Gas boiler for a heat network
    input: gas
    output: heat
    efficiency: 0.93
    size: {max: 50000}
    capex: {fixed: 41600, per_unit: 55}
    fixed_om: 2
    variable_om: 0.0011
    lifetime: 25
    sizes: [500, 10000]
    price_year: 2025
    sources:
      KWW: Table 20. Investment at both ends of the range, fixed O&M at 500 kW, lifetime.
      DEA: Sheet 44. Variable O&M, and an efficiency of 1.035, here divided by 1.11 for gas as it is billed.
    assumed: *gas
  oil_boiler:
    about: Oil boiler
    input: oil
    output: heat
    efficiency: 0.9
    capex: 165
    fixed_om: 3.3
    lifetime: 20
    sizes: [100, 1000]
    price_year: 2020
    sources:
      PyPSA: The decentral oil boiler, after Palzer. Investment, O&M, efficiency, lifetime.
    assumed: The range of sizes.
  wood_boiler:
    about: Automatic wood boiler for a building
    input: wood
    output: heat
    efficiency: 0.84
    capex: 705
    fixed_om: 52
    lifetime: 20
    sizes: [10, 500]
    price_year: 2020
    sources:
      DEA: Sheet 204. Investment, O&M, efficiency, lifetime.
    assumed: The range of sizes.
  district_wood_boiler:
    about: Wood boiler for a heat network or a factory
    input: wood
    output: heat
    efficiency: 0.89
    capex: 609
    fixed_om: 35
    variable_om: 0.0028
    lifetime: 25
    sizes: [500, 20000]
    price_year: 2020
    sources:
      DEA: Sheet 311.1e, a steam boiler. Investment, O&M, efficiency, lifetime.
    assumed: The range of sizes. A boiler for hot water costs the same as one for steam.
  electric_boiler:
    about: Electric boiler or immersion heater
    input: electricity
    output: heat
    efficiency: 0.99
    capex: 106
    fixed_om: 2.1
    lifetime: 20
    sizes: [5, 1000]
    price_year: 2020
    sources:
      PyPSA: The decentral resistive heater, after Schaber. Investment, O&M, lifetime.
      DEA: Sheet 41. Efficiency.
    assumed: The range of sizes.
  home_heat_pump:
    about: Air-to-water heat pump for a house
    input: electricity
    output: heat
    efficiency: 3.5
    size: {max: 150}
    capex: {fixed: 12500, per_unit: 1620}
    fixed_om: 44
    lifetime: 20
    sizes: [5, 30]
    price_year: 2025
    sources:
      KWW: Table 10. Investment within 5 %, O&M at 10 kW, lifetime.
      DEA: Sheet 207.3. The yearly mean COP with radiators.
    assumed: &pump The price year is that of the source's edition. The COP is the same in every hour.
  air_heat_pump:
    about: Air-to-water heat pump for a larger building
    input: electricity
    output: heat
    efficiency: 3.15
    size: {max: 5000}
    capex: {fixed: 25000, per_unit: 1250}
    fixed_om: 23
    lifetime: 20
    sizes: [20, 1000]
    price_year: 2025
    sources:
      KWW: Table 10 up to 100 kW, and table 23 from 300 kW. Investment within 15 %, O&M at 100 kW, lifetime.
      DEA: Sheet 40. The rated COP of an air-source plant of 3 MW.
    assumed: *pump
  district_heat_pump:
    about: Air-source heat pump for a heat network
    input: electricity
    output: heat
    efficiency: 3.15
    size: {max: 50000}
    capex: {fixed: 400000, per_unit: 780}
    fixed_om: 25
    variable_om: 0.0023
    lifetime: 25
    sizes: [1000, 10000]
    price_year: 2025
    sources:
      KWW: Table 23. Investment within 7 %, fixed O&M at 5 MW, lifetime.
      DEA: Sheet 40. The rated COP and the variable O&M of an air-source plant of 3 MW.
    assumed: *pump
  ground_heat_pump:
    about: Ground-source heat pump with boreholes
    input: electricity
    output: heat
    efficiency: 3.85
    size: {max: 500}
    capex: {fixed: 26000, per_unit: 2570}
    fixed_om: 48
    lifetime: 20
    sizes: [10, 100]
    price_year: 2025
    sources:
      KWW: Table 12. Investment within 12 %, O&M at 50 kW, lifetime.
      DEA: Sheet 207.7. The yearly mean COP with radiators.
    assumed: *pump
  waste_heat_pump:
    about: Heat pump on waste heat
    input: electricity
    output: heat
    efficiency: 5.2
    size: {max: 25000}
    capex: {fixed: 330000, per_unit: 820}
    fixed_om: 29
    variable_om: 0.0018
    lifetime: 25
    sizes: [300, 5000]
    price_year: 2025
    sources:
      KWW: Table 24. Investment within 12 %, fixed O&M at 2 MW, lifetime.
      DEA: Sheet 40. The yearly mean COP and the variable O&M of a plant of 10 MW on excess heat.
    assumed: The price year is that of the source's edition. The waste heat is free, and always there.
  gas_chp:
    about: Gas engine with heat recovery, in kW of electricity
    input: gas
    output: electricity
    efficiency: 0.32
    byproducts: {heat: {efficiency: 0.485}}
    size: {max: 3300}
    capex: {fixed: 55000, per_unit: 1335}
    fixed_om: 59
    variable_om: 0.021
    lifetime: 15
    sizes: [26, 660]
    price_year: 2025
    sources:
      KWW: >-
        Tables 15 and 32, from 40 to 1000 kW of heat, here for each kW of electricity. Investment within 9 %,
        fixed O&M at 100 kW of heat, lifetime.
      NREL: Engines of 100 to 250 kW. Both efficiencies, and variable O&M.
    assumed: &engine >-
      The price year is that of KWW's edition. 1 USD is 0.90 EUR. The efficiencies are for gas as it is billed.
      The two sources' O&M add up. It has no least load.
  district_chp:
    about: Large gas engine, in kW of electricity
    input: gas
    output: electricity
    efficiency: 0.39
    byproducts: {heat: {efficiency: 0.4}}
    size: {max: 48500}
    capex: {fixed: 200000, per_unit: 810}
    fixed_om: 13
    variable_om: 0.014
    lifetime: 15
    sizes: [1000, 9700]
    price_year: 2025
    sources:
      KWW: >-
        Table 32, from 1 to 10 MW of heat, here for each kW of electricity. Investment within 6 %, fixed O&M at
        2 MW of heat, lifetime.
      NREL: Engines of 1 to 2 MW. Both efficiencies, and variable O&M.
    assumed: *engine
  electric_chiller:
    about: Compression chiller
    input: electricity
    output: cooling
    efficiency: 3.5
    capex: 700
    fixed_om: 14
    lifetime: 20
    sizes: [10, 500]
    sources:
      RWTH: The central compression chiller. Investment, O&M, COP, lifetime, largest size.
    assumed: The least size. The COP is the same in every hour.
  absorption_chiller:
    about: Absorption chiller on hot water
    input: heat
    output: cooling
    efficiency: 0.74
    size: {max: 17500}
    capex: {fixed: 103500, per_unit: 297}
    fixed_om: 8.2
    lifetime: 20
    sizes: [175, 3500]
    sources:
      NREL: From 50 to 1000 tons of cooling. Investment within 15 %, O&M at 300 tons, COP.
      RWTH: The central absorption chiller. Lifetime.
    assumed: 1 USD is 0.90 EUR. Its pumps and fans take no electricity.
  diesel_generator:
    about: Diesel generator
    input: diesel
    output: electricity
    efficiency: 0.35
    capex: 363
    fixed_om: 9.1
    variable_om: 0.0063
    lifetime: 25
    sizes: [100, 10000]
    price_year: 2020
    sources:
      DEA: Sheet 50, a farm of engines. Investment, O&M, efficiency, lifetime.
    assumed: The range of sizes. It has no least load.
  electrolyser:
    about: Alkaline electrolyser, in kW of hydrogen
    input: electricity
    output: hydrogen
    efficiency: 0.587
    capex: 2385
    fixed_om: 95
    lifetime: 25
    sizes: [500, 6000]
    price_year: 2020
    sources:
      DEA: Sheet 86, a plant of 10 MW. Investment and O&M, here for each kW of hydrogen. Efficiency, lifetime.
    assumed: The range of sizes. Its heat is not used.

generators:
  rooftop_pv:
    about: Solar panels on a roof
    output: electricity
    size: {max: 5000, unit: kWp}
    capex: {fixed: 3750, per_unit: 1250}
    fixed_om: 17
    lifetime: 30
    availability: &panels
      model: pv
      irradiance: &sun
        by_month:
          mar: {by_hour: {7: 250, 10: 550, 14: 250, 17: 0}}
          oct: {by_hour: {9: 150, 11: 300, 13: 150, 15: 0}}
      temperature: 15
      efficiency: 0.2
      inverter_efficiency: 0.86
      temperature_coefficient: 0.003
    stand_ins: [availability.irradiance]
    sizes: [5, 1000]
    price_year: 2024
    sources:
      ISE: Investment, from the middle of the price ranges for small and for large roofs. Lifetime.
      DEA: Sheet 22, commercial roofs. O&M as a share of the investment.
      RWTH: The decentral PV. The panels' efficiency and temperature coefficient.
    assumed: >-
      The price for small roofs holds at 15 kWp. The range of sizes. Losses of 14 %. Air of 15 degrees C. The
      stand-in sun, of about 970 kWh/m2 a year.
  ground_pv:
    about: Solar panels in a field
    output: electricity
    size: {unit: kWp}
    capex: 800
    fixed_om: 18
    lifetime: 30
    availability: *panels
    stand_ins: [availability.irradiance]
    sizes: [1000, 20000]
    price_year: 2024
    sources:
      ISE: Investment, as the middle of the price range above 1 MWp. Lifetime.
      DEA: Sheet 22, utility scale. O&M as a share of the investment.
      RWTH: The decentral PV. The panels' efficiency and temperature coefficient.
    assumed: The largest size. Losses of 14 %. Air of 15 degrees C. The stand-in sun, of about 970 kWh/m2 a year.
  rooftop_collectors:
    about: Solar collectors on a roof
    output: heat
    size: {unit: m2}
    capex: 400
    fixed_om: 5.2
    lifetime: 20
    availability: &collectors
      model: solar_thermal
      irradiance: *sun
      temperature: 15
      optical_efficiency: 0.786
      loss_coefficient: 3.345
      water_temperature: 50
    stand_ins: [availability.irradiance, availability.temperature]
    sizes: [5, 500]
    sources:
      RWTH: The decentral collector. Investment, lifetime, optical efficiency, linear loss, water temperature.
      PyPSA: The decentral solar thermal plant. O&M as a share of the investment.
    assumed: The range of sizes. The source's loss is in kW. The stand-in sun and air.
  collector_field:
    about: Flat solar collectors in a field
    output: heat
    size: {max: 25000, unit: m2}
    capex: {fixed: 40000, per_unit: 315}
    fixed_om: 4.3
    lifetime: 25
    availability: *collectors
    stand_ins: [availability.irradiance, availability.temperature]
    sizes: [500, 5000]
    price_year: 2025
    sources:
      KWW: Table 21. Investment within 4 %, O&M at 1000 m2, lifetime.
      RWTH: The decentral collector. Optical efficiency, linear loss, water temperature.
    assumed: The price year is that of KWW's edition. RWTH's loss is in kW. The stand-in sun and air.

storages:
  battery:
    about: Battery in a building
    carrier: electricity
    size: {max: 2500}
    capex: {fixed: 1875, per_unit: 625}
    fixed_om: 6
    lifetime: 15
    max_rate: 0.5
    charge_efficiency: 0.95
    discharge_efficiency: 0.95
    sizes: [5, 500]
    price_year: 2024
    sources:
      ISE: Investment, from the middle of the price ranges beside small and large PV roofs. Largest size, lifetime.
    assumed: The price for small roofs holds at 15 kWh, and includes the inverter. Least size, O&M, rate, efficiencies.
  large_battery:
    about: Battery beside a solar field or for a district
    carrier: electricity
    capex: 500
    fixed_om: 5
    lifetime: 15
    max_rate: 0.5
    charge_efficiency: 0.95
    discharge_efficiency: 0.95
    sizes: [670, 20000]
    price_year: 2024
    sources:
      ISE: Investment, as the middle of the price range beside PV above 1 MWp. Least size, lifetime.
    assumed: The price includes the inverter. Largest size, O&M, rate, efficiencies.
  water_tank:
    about: Hot water tank in a building
    carrier: heat
    capex: 19.4
    fixed_om: 0.19
    lifetime: 20
    loss: 0.01
    sizes: [20, 5000]
    price_year: 2020
    sources:
      PyPSA: The decentral water tank, after Fraunhofer IWES. Investment, O&M, lifetime.
      RWTH: The central heat store. The hourly loss.
    assumed: The range of sizes.
  district_water_tank:
    about: Large hot water tank for a heat network
    carrier: heat
    capex: 3.14
    fixed_om: 0.009
    lifetime: 40
    loss: 0.0002
    charge_efficiency: 0.99
    discharge_efficiency: 0.99
    sizes: [30000, 300000]
    price_year: 2020
    sources:
      DEA: Sheet 141. Investment, O&M, efficiencies, lifetime.
    assumed: The range of sizes, and the hourly loss.
  hydrogen_tank:
    about: Pressure tank for hydrogen, with its compressor
    carrier: hydrogen
    capex: 54
    fixed_om: 0.58
    lifetime: 27
    sizes: [1000, 50000]
    price_year: 2020
    sources:
      DEA: Sheet 151a. Investment, O&M, and the lifetime rounded down.
    assumed: The range of sizes. The compressor's electricity is left out.

links:
  heat_pipe:
    about: Pair of heat pipes in open ground, by the metre
    carrier: heat
    size: {max: 5000}
    capex: {fixed: 580, per_unit: 0.69}
    standing_loss: 0.015
    lifetime: 30
    needs: [length]
    sizes: [60, 1000]
    price_year: 2025
    sources:
      KWW: Table 33, DN 25 to 100. Material plus the middle of the range for unpaved digging, within 10 %. Lifetime.
    assumed: &pipe >-
      The price year is that of the source's edition. A pipe carries water at 1 m/s with a spread of 30 K.
      The loss of 15 W/m. It has no O&M.
  street_heat_pipe:
    about: Pair of heat pipes under a street, by the metre
    carrier: heat
    size: {max: 5000}
    capex: {fixed: 950, per_unit: 1.1}
    standing_loss: 0.015
    lifetime: 30
    needs: [length]
    sizes: [60, 1000]
    price_year: 2025
    sources:
      KWW: Table 33, DN 25 to 100. Material plus the middle of the range for paved digging, within 10 %. Lifetime.
    assumed: *pipe
