# Figures of Mallegol et al., "A fast heuristic algorithm for multi-energy system design".

table_4:  # seconds, seconds, percent
  columns: [Optimum, Heuristic, Time saved]
  rows:
    Winter: [1182.4, 4.1, 99.7]
    Summer: [42.3, 1.1, 97.4]
    Mid-season: [1802.0, 2.0, 99.9]

table_5:
  columns: [Largest error, Mean error, SD, Optimal points]
  rows:
    Winter: [6.6e-5, 6.8e-6, 1.6e-5, 4]
    Summer: [2.5e-15, 7.2e-16, 6.9e-16, 6]
    Mid-season: [3.1e-10, 1.6e-11, 7.0e-11, 4]

table_6:  # MWh in the week
  columns: &solutions [Winter 1 optimum, Winter 1 heuristic, Summer 7 optimum, Summer 7 heuristic, Mid-season 5 optimum, Mid-season 5 heuristic]
  rows:
    CHP heat: [135.65, 135.21, 8.89, 8.92, 46.27, 46.38]
    Gas boiler: [84.78, 85.25, 0.2736, 0.24606, 18.32, 18.22]
    Electric boiler: [0.26166, 0.2454, 0, 0, 0.13262, 0.13262]
    Collectors: [24.47, 24.47, 0, 0, 0, 0]
    CHP power: [69.10, 68.97, 3.58, 3.58, 23.60, 23.60]
    PV: [16.51, 16.51, 27.01, 27.01, 22.62, 22.62]
    Grid: [3.00, 3.11, 23.48, 23.48, 8.63, 8.63]

table_7_factors:  # percent
  columns: *solutions
  rows:
    CHP heat: [82.0, 82.3, 29.6, 29.7, 52.2, 52.4]
    Gas boiler: [36.2, 36.1, 1.6, 1.5, 22.4, 22.3]
    Electric boiler: [1.6, 1.5, 0, 0, 0.8, 0.8]
    CHP power: [74.6, 75.0, 21.3, 21.3, 47.6, 47.6]
    Collectors: [67.9, 67.9, null, null, null, null]
    PV: [100, 100, 63.6, 63.6, 58.8, 58.8]

table_7_sizes:  # kW; m2 for collectors and PV
  columns: *solutions
  rows:
    Gas boiler: [1395, 1406, 100, 100, 486, 486]
    Electric boiler: [100, 100, 100, 100, 100, 100]
    CHP: [552, 547, 100, 100, 295, 295]
    Collectors: [4756, 4756, 0, 0, 0, 0]
    PV: [5244, 5244, 10000, 10000, 10000, 10000]

year:  # section 4.3: ten points, the solver stopped at a gap of 0.1 %; seconds
  columns: [Time]
  rows:
    Optimum: [560000]
    Heuristic: [549.9]
