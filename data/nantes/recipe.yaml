# Generated series for the Nantes campus of Mallegol et al. (2023), whose own series are not public.
# They match the paper's two yearly totals and its Table 9. Only `inertia` below is fitted to a result.
year: 2019                                                    # assumed
seed: 1
location: {latitude: 47.15, longitude: -1.61, utc_offset: 1}  # Nantes airport

climate:  # monthly figures of the airport's TMYx year (Climate.OneBuilding)
  irradiation: [39, 55, 103, 143, 168, 177, 180, 156, 115, 71, 40, 30]
  temperature: [6.3, 7.1, 9.5, 11.0, 14.4, 17.4, 19.3, 19.2, 17.3, 13.1, 9.3, 6.7]

periods:  # the paper's three weeks, from its days 45, 164 and 262, counted from 0
  winter: {start: 2019-02-15, days: 7}
  summer: {start: 2019-06-14, days: 7}
  mid_season: {start: 2019-09-20, days: 7}

columns:  # every `total` and `match` is published; schedules are assumed
  electricity_kw:
    model: schedule
    total: 3600000
    monthly: [402, 350, 341, 285, 258, 232, 238, 226, 240, 284, 346, 398]  # assumed, through the three weeks
    weekday: [86, 80, 77, 73, 72, 76, 88, 101, 108, 111, 112, 113, 115, 113, 109, 105, 102, 102, 107, 111, 105, 98, 97, 95]
    weekend: [86, 79, 75, 71, 69, 70, 73, 76, 81, 88, 92, 95, 98, 97, 90, 86, 84, 85, 91, 97, 95, 91, 92, 91]
    noise: 0.03
    match:
      winter: {mean: 526, std: 82}
      summer: {mean: 322, std: 54}
      mid_season: {mean: 337, std: 55}
  heat_kw:
    model: degree_hours
    total: 6100000
    monthly: [1095, 915, 790, 530, 230, 40, 30, 30, 260, 450, 730, 1000]   # assumed, through the three weeks
    base_temperature: 18
    inertia: 0  # fitted: with the usual 6 hours, the year's best renewable share is 19.5 %, and the paper's 15.8
    base_share: 0.02
    noise: 0.05
    match:
      winter: {mean: 1459, std: 528}
      summer: {mean: 55, std: 58}
      mid_season: {mean: 395, std: 390}
  temperature_c:
    model: temperature
    match:
      winter: {mean: 5.4, std: 4.6}
      summer: {mean: 15.1, std: 2.8}
      mid_season: {mean: 16.5, std: 4.5}
  irradiance_w_m2:
    model: irradiance
    tilt: 30  # assumed
    match:
      winter: {mean: 123, std: 224}
      summer: {mean: 175, std: 214}
      mid_season: {mean: 196, std: 279}
