# The district's generated data: twelve imaginary buildings near Nantes. Totals and schedules are assumed.
year: 2023
location: {latitude: 47.15, longitude: -1.61, utc_offset: 1}
climate:  # as in data/nantes/recipe.yaml
  temperature: [6.3, 7.1, 9.5, 11.0, 14.4, 17.4, 19.3, 19.2, 17.3, 13.1, 9.3, 6.7]
columns:
  pool: {model: degree_hours, total: 900000, base_share: 0.5}
  school: &by_day
    model: degree_hours
    total: 450000
    base_share: 0.05
    weekday: [5, 5, 5, 5, 5, 8, 11, 11, 10, 10, 10, 10, 10, 10, 10, 10, 9, 8, 6, 5, 5, 5, 5, 5]
    weekend: [5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5]
  offices: {<<: *by_day, total: 300000}
  library: {<<: *by_day, total: 110000}
  workshop: {<<: *by_day, total: 130000}
  nursery: {<<: *by_day, total: 60000}
  clinic: &lived_in
    model: degree_hours
    total: 700000
    base_share: 0.25
    weekday: [7, 7, 7, 7, 7, 8, 11, 11, 10, 9, 9, 9, 9, 9, 9, 9, 10, 11, 11, 11, 11, 10, 8, 7]
  tower: {<<: *lived_in, total: 600000}
  flats: {<<: *lived_in, total: 350000}
  hotel: {<<: *lived_in, total: 280000}
  terrace: {<<: *lived_in, total: 140000}
  farm: {<<: *lived_in, total: 90000}
  temperature: {model: temperature}
