# How the least-cost Nantes design answers to the gas price and to cheaper panels. All values are assumed.
case: nantes.yaml

grid:
  imports.gas_supply.price: [0.05, 0.076, 0.1, 0.13]

variants:
  base: {study: {objectives: [cost]}}
  cheap_pv: {study: {objectives: [cost]}, generators.pv.capex: 100}
