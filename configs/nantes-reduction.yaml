# The Nantes case with the papers' own first objective: the cost saved against a reference system.
extends: nantes.yaml

reference:  # published, equation 1: all power from the grid, and all heat from a gas boiler
  uses: [grid, gas_supply, gas_boiler]

study:
  objectives: [cost_reduction, renewable_share]
