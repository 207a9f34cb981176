# The pathway starter's generated data: an imaginary hotel near Nantes. Totals and schedules are assumed.
year: 2023
location: {latitude: 47.15, longitude: -1.61, utc_offset: 1}
climate:  # as in data/nantes/recipe.yaml
  irradiation: [39, 55, 103, 143, 168, 177, 180, 156, 115, 71, 40, 30]
  temperature: [6.3, 7.1, 9.5, 11.0, 14.4, 17.4, 19.3, 19.2, 17.3, 13.1, 9.3, 6.7]
columns:
  electricity:
    model: schedule
    total: 420000
    noise: 0.08
    weekday: [6, 5, 5, 5, 5, 6, 9, 11, 11, 10, 9, 9, 10, 10, 9, 9, 9, 10, 12, 13, 12, 11, 9, 7]
    weekend: [7, 6, 5, 5, 5, 5, 7, 10, 12, 12, 10, 10, 11, 10, 9, 9, 10, 11, 13, 14, 13, 12, 10, 8]
  heat: {model: degree_hours, total: 800000, base_share: 0.3}
  temperature: {model: temperature}
  irradiance: {model: irradiance, tilt: 30}
