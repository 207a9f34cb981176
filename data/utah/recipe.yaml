# Generated series for the four campus buildings of Ghaemi et al. (2022). Schedules are assumed.
year: 2019
seed: 1
location: {latitude: 40.77, longitude: -111.97, utc_offset: -7}  # Salt Lake City airport

climate:  # monthly figures and mean wind of the airport's TMY3 year (NREL)
  irradiation: [58, 82, 123, 162, 196, 228, 226, 198, 160, 114, 69, 48]
  temperature: [0.4, 1.4, 6.8, 10.6, 14.7, 21.2, 26.5, 25.0, 19.0, 11.7, 4.6, -0.3]
  wind_speed: 4.1
  daily_range: 12  # assumed

columns:
  electricity_kw:
    model: schedule
    total: 7403590  # the sum of the paper's Table 1, which includes the electricity for cooling
    weekday: [84, 83, 82, 82, 83, 86, 93, 102, 111, 117, 120, 121, 121, 121, 120, 118, 114, 108, 102, 98, 95, 92, 88, 86]
    weekend: [83, 82, 81, 81, 81, 82, 84, 86, 89, 92, 94, 95, 96, 96, 96, 95, 94, 92, 90, 89, 88, 86, 85, 84]
    noise: 0.05
  heat_kw:
    model: degree_hours
    total: 1730980  # the sum of the paper's Table 1
    monthly: [226, 177, 163, 120, 108, 39, 39, 58, 94, 196, 218, 294]  # MWh on the authors' public meters
    base_temperature: 18
    base_share: 0.4
    weekday: [80, 80, 80, 82, 90, 110, 130, 135, 125, 115, 108, 104, 100, 98, 96, 96, 98, 100, 100, 98, 94, 90, 85, 82]
    weekend: [78, 78, 78, 78, 82, 88, 96, 102, 104, 102, 98, 94, 90, 88, 86, 86, 88, 90, 90, 88, 86, 84, 80, 78]
    noise: 0.15
  ghi: {model: irradiance}
  wind_speed: {model: wind_speed}
  dni: {model: irradiance, part: dni}
  dhi: {model: irradiance, part: dhi}
