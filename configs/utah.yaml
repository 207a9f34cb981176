# Four campus buildings in Salt Lake City, with the plant that Ghaemi et al. (2022) chose for them.
# Each input is marked as published (with the paper's table or the authors' code), or assumed.
# papers/utah.yaml changes it into the study as printed, and as the authors ran it.
name: utah

series:  # generated; recipe.yaml gives the demands the totals of Table 1
  meters: ../data/utah/hourly.csv
  weather: ../data/utah/hourly.csv  # a longer table, or a weather file, can take its place

time:  # published: nine groups by the two demands, and their two peak days
  typical_days: {count: 9, by: [power, hot_water], storage: daily, full_year: false}

economics: {currency: USD}

demands:
  power: {carrier: electricity, profile: meters.electricity_kw}
  hot_water: {carrier: heat, profile: meters.heat_kw}

imports:
  grid:
    carrier: electricity
    price: 0.068  # the authors' published settings. Table A.1 prints 0.069, but Table 3's costs need this
    co2:          # equations 1 and 2
      model: grid_mix
      fuels: {utah: {share: 1, co2: 0.7226}}  # 1593 lb/MWh, from the authors' published settings
      green_share: 0.54
  gas_supply: {carrier: gas, price: 0.01703, co2: 0.181048}  # published, Table A.1

converters:
  chp:  # published, Table A.3; O&M is for each kWh of electricity, as in the authors' code
    input: gas
    output: electricity
    size: 646
    efficiency: 0.287
    byproducts: {heat: {efficiency: 0.416}}
    variable_om: 0.008
  # Ideal boilers, as in the authors' code; Table A.2 prints an efficiency of 0.8. The front rests on
  # that: at 0.8 the CHP is both cheaper and cleaner than boilers and grid, and the front is a single point.
  boilers:
    input: gas
    output: heat
    size: 506.43
    efficiency: 1
    variable_om: 0.00324

generators:
  pv:  # published, Table A.4
    output: electricity
    size: {min: 7540, max: 7540, unit: m2}
    availability:
      model: pv
      irradiance: {model: tilted, ghi: weather.ghi, tilt: 35, latitude: 40.77, longitude: -111.97, utc_offset: -7}
      efficiency: 0.23317  # 19.1 % / cos 35 degrees, as in equation 9
      inverter_efficiency: 0.98
      power_density: 0.16  # on the output, as in the text and the authors' code
  wind:  # published, Table A.5
    output: electricity
    size: 6.4
    availability: {model: wind, speed: weather.wind_speed, cut_in: 2.4, rated_speed: 10.5, cut_out: 25}

storages:
  battery:  # published, Table A.6 and section 2.1.2
    carrier: electricity
    size: 54
    control: rule
    charge_efficiency: 0.85
    discharge_efficiency: 0.85
    min_level: 0.1

scenarios:  # published, section 2.6, but for the grid factor's distribution, which is assumed
  count: 10000
  bins: 50
  distribution: fitted
  draws:
    imports.grid.co2: {beta: [4, 4, 0.3224, 0.3424]}

study:  # published, Table 2
  objectives: [cost, co2]
  method: epsilon
  points: 11
  nsga2:
    generations: 1000
    crossover_probability: 1
    crossover_index: 15
    mutation_probability: 1
    mutation_index: 20
