# Figures of the OptiHub paper, on a settlement near Baden.

table_3:  # headed kW; collectors and PV sum to the roof's m2, and the tanks are probably kWh. A dash is 0.
  columns: [Min.Q, G, E, C, B, A, Min.C]
  rows:
    Gas boiler: [0, 0, 0, 0, 303, 467, 574]
    Soil heat pump: [1159, 1016, 1016, 1001, 942, 939, 916]
    District heating: [361, 216, 216, 237, 229, 83, 0]
    Collectors: [1201, 895, 895, 793, 482, 0, 0]
    PV: [3799, 4008, 403, 0, 0, 0, 0]
    Hot water tank: [27710, 2735, 2735, 2303, 30, 0, 0]
    Buffer tank: [13855, 1, 1, 0, 0, 1, 0]

ends:  # the range of net present cost in the results' text, in million CHF
  columns: [Net present cost]
  rows:
    Min.C: [10.5]
    Min.Q: [14]

cheapest:  # Min.C, from both tables above
  columns: [Net present cost, Gas boiler, Soil heat pump, District heating, Collectors, PV, Hot water tank]
  rows:
    Our case: [10.5, 574, 916, 0, 0, 0, 0]
