# Ghaemi et al. (2022), over 10,000 scenarios. Table 3 is by MILP, and Table 4 by NSGA-II.
# Energy is in MWh a year, but wind in kWh; CO2 in t; cost in thousand USD.
table_3:
  columns: [Least cost, Middle, Least CO2]
  rows:
    Boiler gas: [28.69, 503.95, 1098.03]
    CHP gas: [2924.12, 1781.66, 353.6]
    Battery charge: [2.65, 2.65, 2.65]
    Grid: [4815.65, 5143.53, 5553.39]
    Solar: [1088.66, 1088.66, 1088.66]
    Wind: [1.61, 1.61, 1.61]
    CO2: [2126.94, 2112.03, 2093.39]
    Cost: [384.56, 394.41, 406.72]
table_3_std:
  columns: [Least cost, Middle, Least CO2]
  rows:
    Boiler gas: [11.64, 20.54, 41.81]
    CHP gas: [79.21, 59.43, 75.51]
    Battery charge: [3.85, 3.85, 3.85]
    Grid: [146.29, 145.61, 146.33]
    Solar: [33.8, 33.8, 33.8]
    Wind: [5.58, 5.58, 5.58]
    CO2: [50.23, 50.28, 50.37]
    Cost: [9.81, 9.82, 9.85]
table_3_cv:
  columns: [Least cost, Middle, Least CO2]
  rows:
    Boiler gas: [40.56, 4.08, 3.81]
    CHP gas: [2.71, 3.34, 21.35]
    Battery charge: [145.36, 145.36, 145.36]
    Grid: [3.04, 2.83, 2.63]
    Solar: [3.1, 3.1, 3.1]
    Wind: [346.84, 346.84, 346.84]
    CO2: [2.36, 2.38, 2.41]
    Cost: [2.55, 2.49, 2.42]
table_4:
  columns: [Least cost, Middle, Least CO2]
  rows:
    Boiler gas: [30.78, 560.93, 998.17]
    CHP gas: [2919.09, 1644.69, 593.64]
    Battery charge: [2.65, 2.65, 2.65]
    Grid: [4817.09, 5182.85, 5484.5]
    Solar: [1088.66, 1088.66, 1088.66]
    Wind: [1.61, 1.61, 1.61]
    CO2: [2126.88, 2110.27, 2096.56]
    Cost: [384.6, 395.59, 404.65]
table_4_std:
  columns: [Least cost, Middle, Least CO2]
  rows:
    Boiler gas: [11.63, 24.2, 38.93]
    CHP gas: [79.12, 60.61, 72.18]
    Battery charge: [3.85, 3.85, 3.85]
    Grid: [146.29, 145.53, 146.06]
    Solar: [33.8, 33.8, 33.8]
    Wind: [5.58, 5.58, 5.58]
    CO2: [50.23, 50.3, 50.37]
    Cost: [9.81, 9.82, 9.84]
table_4_cv:
  columns: [Least cost, Middle, Least CO2]
  rows:
    Boiler gas: [37.77, 4.31, 3.9]
    CHP gas: [2.71, 3.69, 12.16]
    Battery charge: [145.36, 145.36, 145.36]
    Grid: [3.04, 2.81, 2.66]
    Solar: [3.1, 3.1, 3.1]
    Wind: [346.84, 346.84, 346.84]
    CO2: [2.36, 2.38, 2.4]
    Cost: [2.55, 2.48, 2.43]
table_5:
  columns: [Time for a day]
  rows: {MILP: [24], NSGA-II: [60]}
mean_front:  # the last two rows of Table 3, as points
  columns: [Cost, CO2]
  rows: {Least cost: [384.56, 2126.94], Middle: [394.41, 2112.03], Least CO2: [406.72, 2093.39]}
ranges:  # section 3.2, over all scenarios and points
  columns: [Lowest, Highest]
  rows: {Cost: [348.0, 443.2], CO2: [1897, 2312]}
plant:  # Tables A.2 to A.6: the fourth point of Figure 3. kW, but PV in m2 and the battery in kWh
  columns: [CHP, Boilers, PV, Wind, Battery]
  rows: {Fourth: [646, 506.43, 7540, 6.4, 54]}
