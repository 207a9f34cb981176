# Generated series for the settlement near Baden of the OptiHub paper, whose own series are not public.
# The totals follow from the paper's 1,912 people and 85,114 m2 of floor; schedules are assumed.
year: 2019                                                   # assumed
seed: 1
location: {latitude: 47.48, longitude: 8.54, utc_offset: 1}  # Zurich-Kloten

climate:  # monthly figures of the Zurich-Kloten reference year (MeteoSwiss)
  irradiation: [29, 49, 102, 146, 169, 190, 212, 170, 114, 66, 29, 25]
  temperature: [1.2, 3.0, 6.8, 9.3, 15.0, 18.2, 20.6, 19.2, 15.3, 10.2, 5.6, 2.7]

columns:
  electricity_kw:
    model: schedule
    total: 3824000  # the published 6 MWh a household; three people a household are assumed
    monthly: [97, 86, 89, 80, 77, 71, 72, 73, 76, 85, 92, 102]
    weekday: [55, 46, 43, 42, 43, 52, 85, 108, 100, 94, 94, 112, 128, 112, 96, 92, 102, 130, 165, 175, 160, 140, 112, 78]
    weekend: [64, 51, 45, 43, 43, 45, 54, 75, 105, 126, 134, 148, 150, 130, 112, 106, 112, 135, 164, 170, 152, 134, 112, 82]
    noise: 0.04
  space_heat_kw:
    model: degree_hours
    total: 2255521  # the published 26.5 kWh/m2
    monthly: [459, 364, 285, 0, 0, 0, 0, 0, 0, 179, 312, 413]  # the published six months, by degree-days
    base_temperature: 16
    inertia: 12
    weekday: [85, 85, 85, 85, 85, 100, 115, 115, 110, 100, 100, 100, 100, 100, 100, 100, 105, 110, 110, 110, 110, 105, 90, 85]
    noise: 0.03
  hot_water_kw:
    model: schedule
    total: 1516731  # the middle of the published 1.2 to 1.77 kWh/m2 a month
    weekday: [20, 10, 6, 6, 12, 50, 160, 210, 170, 125, 105, 100, 110, 100, 80, 75, 90, 125, 165, 180, 170, 145, 105, 55]
    weekend: [30, 15, 8, 6, 8, 16, 45, 105, 175, 205, 185, 155, 140, 120, 100, 95, 105, 135, 165, 170, 155, 130, 95, 55]
    noise: 0.08
  temperature_c: {model: temperature}
  irradiance_w_m2: {model: irradiance, tilt: 30}
