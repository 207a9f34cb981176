# Fazlollahi et al. (2012), "Methods for multi-objective investment and operating optimization of complex energy systems".
table_4:  # kEUR a year, kt a year (printed as tonnes) and seconds
  columns: [Least investment, Most investment, Least operation, Most operation, Least CO2, Most CO2, Time]
  rows:
    Cuts: [277, 537, 46, 308, 7.6, 10.2, 2700]
    Epsilon-cuts: [277, 470, 46, 411, 4.2, 10.2, 12400]
    EMOO: [89, 524, 46, 811, 6.3, 10.2, 13500]
optimum:  # MW, section 4.5 and Figure 4
  columns: [B1, B2, B3, HP, E1, E2, E3, E4, PV]
  rows:
    Size: [0, 2, 0, 0.2, 0.5, 1.4, 1, 2, 0]
