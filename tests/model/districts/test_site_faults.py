"""What is refused or doubted in a district, and where the message points."""

import pytest
from pytest import approx

from energyopt import load_case
from energyopt.errors import InputError
from tests.model.districts.sites import MAIN, bought, district, needs, pair

BOILER = {"input": "gas", "output": "heat", "efficiency": 0.9}
ALONE = {"sites.school.imports": None}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"imports.grid": bought(1)}, "imports.grid cannot stand at the top of a case with sites"),
        (
            {"links.main.between": ["plant", "scool"]},
            "names scool, which is not a site. Did you mean school?",
        ),
        ({"links.main.between": ["plant", "plant"]}, "links.main.between names plant twice"),
        ({"links.main.between": ["a", "b", "c"]}, "links.main.between takes at most 2 entries"),
        ({"links.main.efficiency": 98}, "links.main.efficiency must be above 0 and at most 1"),
        ({"links.main.standing_loss": 1}, "links.main.size needs a max, because of standing_loss"),
        ({"links.main.simultaneous": False}, "links.main.size needs a max, because of simultaneous"),
        (
            {"links.main": {**MAIN, "size": 1, "two_way": False, "simultaneous": False}},
            "has no effect with two_way",
        ),
        ({"links.main.length": 5, "links.main.capex": "3 EUR/kW"}, "so 3 EUR/kW must be for each metre"),
        ({"links.main.capex": "3 EUR/kW/m"}, "links.main.capex is 3 EUR/kW/m"),
        ({"sites.plant.position": [147, 8]}, "sites.plant.position.0 must be at least -90 and at most 90"),
        ({"sites.balance": {}}, "sites.balance has a name that the model keeps"),
        ({"sites.plant.converters.cheap": BOILER}, "sites.plant.converters.cheap has the name of imports"),
        ({"sites.school.exports.sale": bought(1, meter="plant.cheap")}, "is not an import of heat at school"),
        (
            {"sites.school.exports.sale": bought(1, **{"from": ["x"]})},
            "sites.school.exports.sale.from names x",
        ),
        (
            {"sites.school.limits.roof": {"sizes": {"pv": 1}, "max": 1}},
            "sites.school.limits.roof.sizes.pv is not",
        ),
        (
            {"sites.school.demands.room.profile": 1},
            "sites.school.demands.room is not in the case. Did you mean rooms?",
        ),
        ({"sites.scool.demands.rooms.profile": 1}, "sites.scool is not in the case. Did you mean school?"),
        ({"sites.*.converters.boiler.capex": 1}, "sites.*.converters.boiler.capex matches nothing"),
        (
            {"reference.uses": ["plant.cheap"], "sites.plant.demands": needs(1)},
            "does not lead from heat at school to an import",
        ),
        ({"study.designs.among": ["man"]}, "names man, which is not a technology. Did you mean main?"),
        ({"indicators.site.sizes": {"main": 1}}, "indicators.site has a name that the results already use"),
        (
            ALONE | {"links": None},
            "sites.school.demands.rooms needs heat at school, which nothing can supply",
        ),
        (
            ALONE | {"links.main.between": ["school", "plant"], "links.main.two_way": False},
            "only from school to plant",
        ),
        (
            ALONE | {"links.main.carrier": "gas", "sites.school.converters.boiler": BOILER},
            "but no gas reaches it",
        ),
        (ALONE | {"sites.plant.imports": None}, "Its links lead to no site that has any"),
        (ALONE | {"sites.plant.imports.cheap.price": "x"}, "sites.plant.imports.cheap.price must be"),
        (ALONE | {"sites.plant.imports.cheap.carrier": None}, "sites.plant.imports.cheap.carrier is missing"),
        ({"sites.plant": 3}, "sites.plant must be a block of keys"),
    ],
)
def test_one_clear_message(changes, message):
    with pytest.raises(InputError) as error:
        load_case(pair([1]), changes)
    assert message in str(error.value) and "\n" not in str(error.value)


def test_a_fault_names_its_line(tmp_path):
    lines = [
        "time: {steps: 1}",
        "sites:",
        "  farm:",
        "    demands:",
        "      rooms: {carrier: heat, profile: 1}",
    ]
    (tmp_path / "case.yaml").write_text("\n".join(lines))
    with pytest.raises(InputError, match=r"case.yaml:5: sites.farm.demands.rooms needs heat at farm"):
        load_case(tmp_path / "case.yaml")


def test_a_load_that_can_be_shed_needs_no_supply():
    (warning,) = load_case(district({"farm": {"demands": needs([1], shed={"price": 1})}}, {})).warnings
    assert "sites.farm.demands.rooms needs heat at farm, which nothing supplies" in warning


def test_doubts():
    changes = {
        "sites.plant.position": [47, 8],
        "sites.plant.imports.fuel": {"carrier": "gas"},
        "sites.school.converters.boiler": BOILER,
    }
    assert [text.removeprefix("--set: ") for text in load_case(pair([1]), changes).warnings] == [
        "sites.school has no position, so the map will be a plain graph.",
        "sites.school.converters.boiler needs gas at school, which nothing supplies.",
        "sites.plant.imports.fuel gives gas at plant, which nothing uses.",
    ]


def test_a_long_chain_of_sites_is_read():
    """Limits on flows are passed from site to site, which must not exhaust Python's stack."""
    sites = {f"s{number}": {"demands": needs([1])} for number in range(400)}
    sites["s0"]["imports"] = {"cheap": bought(1, standing_charge=1)}
    links = {
        f"l{number}": {**MAIN, "between": [f"s{number}", f"s{number + 1}"], "size": 500}
        for number in range(399)
    }
    assert load_case(district(sites, links)).spec.links["l398"].size == approx(500)
