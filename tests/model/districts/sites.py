"""Tiny districts. Their steps are hours that occur once, and everything lasts one year."""

import numpy as np

MAIN = {"carrier": "heat", "between": ["plant", "school"]}


def bought(price, **keys):
    return {"carrier": "heat", "price": price, **keys}


def needs(load, **keys):
    return {"rooms": {"carrier": "heat", "profile": load, **keys}}


def sun(availability, **keys):
    """A generator that gives these kW."""
    return {"output": "heat", "availability": np.divide(availability, 100), "size": 100, **keys}


def district(sites, links, **sections):
    base = {"time": {"repeat": 1}, "economics": {"lifetime": 1}, "study": {"engine": "highs", "gap": 1e-9}}
    merged = {name: {**base.get(name, {}), **sections.get(name, {})} for name in {**base, **sections}}
    return {**merged, "sites": sites, "links": links}


def pair(load, plant=None, school=None, sections=None, **main):
    """Heat costs 1 at the plant, and 10 at the school that needs it. The link `main` joins the two."""
    sites = {
        "plant": {"imports": {"cheap": bought(1)}, **(plant or {})},
        "school": {"demands": needs(load), "imports": {"dear": bought(10)}, **(school or {})},
    }
    return district(sites, {"main": {**MAIN, **main}}, **sections or {})
