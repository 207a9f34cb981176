# Twelve buildings ask: a heat pump each, or a heat main from a wood-chip plant? And how far should the main reach?
# The data and the positions are generated, and the prices are assumed. Replace them with yours.
name: district

series:
  meter: meter.csv
  weather: weather.csv

time:                    # Solve a few days and those of the peaks. Each design is then run over the full year.
  typical_days: {count: 5}

economics:
  currency: EUR
  discount_rate: 5 %
  lifetime: 20           # years
  horizon: 20            # The years that the cash flow covers.

reference:               # What the designs are compared with: a heat pump in each building.
  builds: [heat_pump]

sites:                   # Each carrier balances at each site.
  plant:
    position: [47.1500, -1.6100]   # latitude and longitude
    imports:
      chips: {carrier: wood, price: 40 EUR/MWh, co2: 0.02}
      gas_supply: {carrier: gas, price: 80 EUR/MWh, co2: 0.2}
    converters:
      wood_boiler: {input: wood, output: heat, efficiency: 0.85, size: {max: 2000}, capex: 700, fixed_om: 20}
      gas_boiler: {input: gas, output: heat, efficiency: 0.9, size: {max: 2000}, capex: 100}
  crossing: {position: [47.1500, -1.6066]}   # A junction of pipes.
  pool: &building        # &building names this block, so that the other buildings can repeat it.
    position: [47.1508, -1.6083]
    demands:
      rooms: {carrier: heat, profile: meter.pool}
    imports:
      grid: {carrier: electricity, price: 0.22, co2: 0.25}
    converters:
      heat_pump:
        input: electricity
        output: heat
        efficiency: {model: heat_pump, source: weather.temperature, sink: 55, carnot_fraction: 0.45}
        size: {max: 400}
        capex: 900       # for each kW
        fixed_om: 15     # for each kW and year
  # <<: *building takes all of that block, and the keys beside it replace their own.
  school: {<<: *building, position: [47.1485, -1.6068], demands: {rooms: {carrier: heat, profile: meter.school}}}
  nursery: {<<: *building, position: [47.1475, -1.6083], demands: {rooms: {carrier: heat, profile: meter.nursery}}}
  clinic: {<<: *building, position: [47.1502, -1.6044], demands: {rooms: {carrier: heat, profile: meter.clinic}}}
  tower: {<<: *building, position: [47.1515, -1.6047], demands: {rooms: {carrier: heat, profile: meter.tower}}}
  flats: {<<: *building, position: [47.1523, -1.6030], demands: {rooms: {carrier: heat, profile: meter.flats}}}
  terrace: {<<: *building, position: [47.1531, -1.6009], demands: {rooms: {carrier: heat, profile: meter.terrace}}}
  offices: {<<: *building, position: [47.1496, -1.6025], demands: {rooms: {carrier: heat, profile: meter.offices}}}
  library: {<<: *building, position: [47.1483, -1.6031], demands: {rooms: {carrier: heat, profile: meter.library}}}
  hotel: {<<: *building, position: [47.1503, -1.5990], demands: {rooms: {carrier: heat, profile: meter.hotel}}}
  workshop: {<<: *building, position: [47.1478, -1.5999], demands: {rooms: {carrier: heat, profile: meter.workshop}}}
  farm: {<<: *building, position: [47.1536, -1.6085], demands: {rooms: {carrier: heat, profile: meter.farm}}}

links:                   # The routes that could be dug. The optimiser chooses among them.
  plant_pool: &pipe
    carrier: heat
    between: [plant, pool]
    two_way: false       # Heat flows from the first site to the second.
    length: 160          # metres. Costs and the standing loss are then for each metre.
    size: {min: 10, max: 2000, optional: true}
    capex: {fixed: 800 EUR/m, per_unit: 0.2 EUR/kW/m}
    lifetime: 40
    standing_loss: 15 W/m
  plant_crossing: {<<: *pipe, between: [plant, crossing], length: 260}
  pool_tower: {<<: *pipe, between: [pool, tower], length: 280}
  crossing_school: {<<: *pipe, between: [crossing, school], length: 170}
  school_nursery: {<<: *pipe, between: [school, nursery], length: 160}
  crossing_clinic: {<<: *pipe, between: [crossing, clinic], length: 160}
  clinic_tower: {<<: *pipe, between: [clinic, tower], length: 150}
  tower_flats: {<<: *pipe, between: [tower, flats], length: 160}
  flats_terrace: {<<: *pipe, between: [flats, terrace], length: 180}
  clinic_offices: {<<: *pipe, between: [clinic, offices], length: 160}
  offices_library: {<<: *pipe, between: [offices, library], length: 160}
  offices_hotel: {<<: *pipe, between: [offices, hotel], length: 270}
  library_workshop: {<<: *pipe, between: [library, workshop], length: 250}
  pool_farm: {<<: *pipe, between: [pool, farm], length: 310}

study:
  objectives: [cost, co2]
  points: 5
  gap: 0.1 %
