# The commercial starter's generated data: an imaginary shop in a sunny place. All figures are assumed.
year: 2023
location: {latitude: 36, longitude: -119, utc_offset: -8}
climate:
  irradiation: [68, 90, 145, 190, 230, 245, 248, 222, 176, 134, 84, 62]
  temperature: [8, 11, 14, 17, 21, 25, 28, 27, 24, 18, 12, 8]
columns:
  electricity:
    model: schedule
    total: 900000
    noise: 0.08
    weekday: [4, 4, 4, 4, 4, 4, 5, 7, 9, 10, 11, 12, 12, 12, 12, 13, 14, 15, 14, 11, 8, 5, 4, 4]
    weekend: [4, 4, 4, 4, 4, 4, 4, 5, 6, 8, 9, 10, 10, 10, 10, 10, 9, 8, 6, 5, 4, 4, 4, 4]
  temperature: {model: temperature}
  irradiance: {model: irradiance, tilt: 20}
