# Figures of Mallegol et al. (2023), on the piecewise linearisation of a CHP's part load.

table_9:  # kW, kW, degrees C, W/m2
  columns: [Power, Power SD, Heat, Heat SD, Air, Air SD, Sun, Sun SD]
  rows:
    Summer: [322, 54, 55, 58, 15.1, 2.8, 175, 214]
    Mid-season: [337, 55, 395, 390, 16.5, 4.5, 196, 279]
    Winter: [526, 82, 1459, 528, 5.4, 4.6, 123, 224]

table_10:  # percent
  columns: [CHP power, PV, Grid, CHP heat, Gas boiler, Electric boiler, Collectors, Cost reduction, Renewable share]
  rows:
    Summer (1): [7, 49.6, 43.4, 99.9, 0.1, 0, 0, 34.47, 42.43]
    Summer (6): [6.4, 50.2, 43.4, 94.4, 5.5, 0.1, 0, 34.46, 42.91]
    Summer (10): [6.3, 50.4, 43.2, 92.7, 5.3, 1.9, 0, 34.41, 43.29]
    Mid-season (1): [42.2, 41.5, 16.2, 69.3, 30.5, 0.2, 0, 27.57, 18.87]
    Mid-season (6): [41.1, 42.7, 16.2, 67.2, 32.5, 0.2, 0, 27.55, 19.40]
    Mid-season (10): [40.6, 43.3, 16.1, 67.2, 32, 0.8, 0, 27.45, 19.83]
    Winter (1): [93.8, 5.2, 1, 65, 35, 0, 0, 12.26, 1.38]
    Winter (6): [71.4, 27.6, 1, 52, 47.5, 0.5, 0, 12.01, 7.44]
    Winter (10): [77.9, 18.6, 3.5, 55.2, 34.7, 0.1, 10, 3.14, 12.29]

table_11:  # MWh; the last two in percent
  columns: &year [CHP power, PV, Grid, Sold, CHP heat, Gas boiler, Electric boiler, Collectors, Cost reduction, Renewable share]
  rows:
    Year (1): [2020, 840, 701, 1140, 4050, 2020, 1.54, 0, 15.71, 8.73]
    Year (6): [1690, 1220, 698, 755, 3440, 2590, 45, 0, 15.51, 12.68]
    Year (10): [1750, 1200, 769, 310, 3550, 2070, 129, 322, 4.48, 15.84]

table_12:
  columns: *year
  rows:
    Year (1): [2220, 760, 576, 1220, 4150, 1910, 1.31, 0, 16.14, 7.89]
    Year (6): [1820, 1180, 578, 791, 3390, 2660, 16.4, 0, 16.00, 12.31]
    Year (10): [1880, 1190, 642, 299, 3510, 2100, 124, 335, 4.32, 15.84]

time:  # section 5.2.1: ten points with 15 triangles, in seconds
  columns: [Time]
  rows:
    Slowest week: [3300]
    Year: [2300000]

fronts:  # section 5.2.1: standard deviations over a front's ten points in percent, and the CHP's mean size in kW
  columns: [Cost reduction SD, Renewable share SD, Mean CHP size]
  rows:
    Summer: [0.022, 0.29, 100]
    Mid-season: [0.035, 0.33, 301]
    Winter: [2.7, 3.68, 560]
