# The three-objective test of AUGMECON, from Mavrotas (2009).
# Four kinds of plant supply base, middle and peak load. All figures are published, in the paper's own units.
name: mavrotas

time: {steps: 1, repeat: 1}  # one hour, once: each flow is the year's energy

demands:
  base_load: {carrier: base, profile: 38400}
  middle_load: {carrier: middle, profile: 19200}
  peak_load: {carrier: peak, profile: 6400}

imports:  # cost and CO2 are for each unit of electricity
  lignite: {carrier: lignite, price: 30, co2: 1.44}
  oil: {carrier: oil, price: 75, co2: 0.72}
  gas: {carrier: gas, price: 60, co2: 0.45}
  renewables: {carrier: renewables, price: 90}

converters:
  lignite_plants: {input: lignite, size: 31000, outputs: {base: &whole {efficiency: 1}, middle: *whole}}
  oil_plants: {input: oil, size: 15000, outputs: {middle: *whole, peak: *whole}}
  gas_plants: {input: gas, size: 22000, outputs: {base: *whole, middle: *whole, peak: *whole}}
  renewable_plants: {input: renewables, size: 10000, outputs: {base: *whole, peak: *whole}}

indicators:
  imported: {unit: kWh/year, flows: {oil.import: 1, gas.import: 1}}

study:
  objectives: [cost, co2, imported]
  method: augmecon
