"""A pathway that can be worked out by hand: 10 kW of heat in one step that stands for 1,000 hours, without interest."""

BOILER = {
    "input": "gas",
    "output": "heat",
    "efficiency": 1,
    "size": {"max": 50},
    "capex": 100,
    "lifetime": 10,
}
PUMP = {
    "input": "power",
    "output": "heat",
    "efficiency": 4,
    "size": {"max": 50},
    "capex": 1000,
    "lifetime": 10,
}
SITE = {
    "time": {"steps": 1, "repeat": 1000},
    "pathway": {"years": [2030, 2035, 2040]},
    "economics": {"horizon": 20},
    "demands": {"rooms": {"carrier": "heat", "profile": 10}},
    "imports": {
        "gas": {"carrier": "gas", "price": 0.05, "co2": 0.2},
        "grid": {"carrier": "power", "price": 0.2},
    },
    "converters": {"boiler": BOILER, "pump": PUMP},
    "study": {"gap": 1e-9},
}
"""Either fuel costs 500 a year. A boiler costs 1,000 and emits 2,000 kg a year, and a heat pump costs 10,000."""
FUEL = 20 * 500


def by_year(*values):
    return {"by_year": dict(zip((2030, 2035, 2040), values, strict=True))}


def column(results, name):
    return results.tables["pathway"].query("point == 0")[name].tolist()
