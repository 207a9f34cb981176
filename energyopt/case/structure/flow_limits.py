"""The most that an import, an export, a store or a link can carry, whatever the design.

These limits multiply binaries, so they must be safe, and the smaller they are the faster a case solves.
They follow from what the other ports of the carrier can take or give. Where nothing limits those, they are infinite.
"""

from collections.abc import Callable
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from energyopt.case.resolved import Case
from energyopt.case.schema.case_spec import CaseSpec
from energyopt.case.schema.components.converters import Converter
from energyopt.case.schema.components.part_load import PartLoad
from energyopt.case.schema.components.storages import StoragePower
from energyopt.case.schema.components.trade import Export, Import
from energyopt.case.schema.sites import Balance
from energyopt.case.schema.values.series import Series
from energyopt.case.structure.billing import Billing
from energyopt.case.structure.loads import load_range
from energyopt.case.structure.part_load_curves import modelled_efficiencies

Values = NDArray[np.float64]

_ROUNDING = 1e-6
_MOST_NESTED = 100
"""Limits are passed on through at most so many balances and links in a row, which Python's stack can hold."""
_AtLinkEnds = dict[tuple[str, str], tuple[Values, Values]]
"""By link and site, the most that the link takes there, and the most that it gives."""
_LINK_LIMITS = WeakKeyDictionary[Case, _AtLinkEnds]()


def most_bought(case: Case, name: str) -> Values:
    """An import's kW in each step."""
    spec, limits = case.spec.imports[name], _Limits(case)
    return np.minimum(limits.stated(spec), limits.taken(case.spec.balance(name, spec.carrier), name))


def most_billed(case: Case, name: str, bills: Billing, when: Series) -> Values:
    """An import's kWh a year in each period. Over a whole period, a store takes little more than it loses."""
    spec, limits, hours = case.spec.imports[name], _Limits(case), bills.hours(case, when)
    most = np.minimum(hours @ most_bought(case, name), np.inf if spec.yearly_max is None else spec.yearly_max)
    if when != 1 or _sells_from_stores(case.spec, name) or case.horizon.day_sequence is not None:
        return np.asarray(most)
    balance = case.spec.balance(name, spec.carrier)
    net = hours @ limits.taken_without_stores(balance, name)
    for store in limits.stores(balance):
        # A period is at most two stretches of time, and a store can fill once in each.
        fillings = 2 * (case.horizon.hours / case.horizon.durations).max()
        net += hours @ limits.lost(store) + fillings * limits.capacity(store)
    return np.asarray(np.minimum(most, net))


def most_sold(case: Case, meter: str) -> Values:
    """The kW of all exports on a meter together, in a step in which its import is idle."""
    limits, balance = _Limits(case, idle=meter), case.spec.balance(meter, case.spec.imports[meter].carrier)
    supplies = limits.supplies(balance)
    each = [
        np.minimum(limits.stated(spec), sum(supplies[name] for name in spec.sources or supplies))
        for spec in case.spec.exports_on(meter).values()
    ]
    return np.clip(sum(supplies.values()) - limits.least_load(balance), 0, sum(each))


def most_needed(case: Case, name: str) -> float:
    """The highest kW that the rest of the case can ask of a converter's output, or that can enter a link."""
    limits = _Limits(case)
    if link := case.spec.links.get(name):
        return float(np.max([limits.sent(name, target) for _, target in link.directions]))
    return float(limits.taken(case.spec.balance(name, case.spec.converters[name].outputs[0]), name).max())


def most_stored(case: Case, store: str) -> tuple[Values, Values]:
    """A store's kW of charge, and of discharge, in each step."""
    return _Limits(case).rates(store)


def most_carried(case: Case, name: str) -> list[Values]:
    """For each direction of a link, the kW that enter in a step in which nothing comes back."""
    link, limits = case.spec.links[name], _Limits(case)
    return [
        np.minimum(limits.sent(name, target), limits.given(Balance(source, link.carrier), name))
        for source, target in link.directions
    ]


def is_indispensable(case: Case, name: str) -> bool:
    """Whether some demand is sure to go unmet without an import, in one step or over the year.

    Searching a whole district for each building's import would take long, and at best save a binary. So only the
    import's own site is searched, unless that has no demands or the import has no limit for a binary to multiply.
    """
    demands = case.spec.by_site[case.spec.site_of(name)].demands
    is_wide = bool(case.spec.sites) and (not demands or bool(np.isinf(most_bought(case, name)).any()))
    limits, hours = _Limits(case, idle=name, follows_links=is_wide), case.horizon.hours
    searched = case.spec.demands if is_wide else demands
    for balance in dict.fromkeys(case.spec.balance(each, spec.carrier) for each, spec in searched.items()):
        supplies, load = limits.supplies(balance), limits.least_load(balance)
        refilled = [store for store in limits.stores(balance) if limits.ends_as_full(store)]
        made = sum(most @ hours for source, most in supplies.items() if source not in refilled)
        if (load > sum(supplies.values()) + _ROUNDING).any() or load @ hours > (made + 1) * (1 + _ROUNDING):
            return True
    return False


def _sells_from_stores(case_spec: CaseSpec, purchase: str) -> bool:
    """Whether a store can pass on an import to an export that cannot take it directly."""
    return any(
        case_spec.storages.keys() & set(sale.sources) if sale.sources else sale.meter == purchase
        for sale in case_spec.exports.values()
    )


def _link_limits(case: Case) -> _AtLinkEnds:
    """They are worked out once for a case, so that the work for all its imports grows only with its sites."""
    if case not in _LINK_LIMITS:
        limits = _Limits(case, follows_links=True)
        _LINK_LIMITS[case] = {
            (name, site): (limits.taken_by_link(name, site), limits.given_by_link(name, site))
            for name, link in case.spec.links.items()
            for site in link.between
        }
    return _LINK_LIMITS[case]


def _times(factor: Values | float, limit: Values | float) -> Values:
    """A product in which 0 x infinity is 0."""
    return np.asarray(factor * np.where(np.asarray(factor) > 0, limit, 0))


class _Limits:
    """Limits passed from balance to balance through converters and links. A loop limits nothing."""

    def __init__(self, case: Case, idle: str | None = None, follows_links: bool = False) -> None:
        self._case, self._spec, self._values, self._idle = case, case.spec, case.values, idle
        self._follows_links, self._nested = follows_links, 0
        self._known: dict[tuple[str, ...], Values] = {}

    def stated(self, spec: Import | Export) -> Values:
        most = self._values(np.inf if spec.max is None else spec.max)
        return (
            most if spec.yearly_max is None else np.minimum(most, spec.yearly_max / self._case.horizon.hours)
        )

    def least_load(self, balance: Balance) -> Values:
        total = self._values(0)
        for spec in self._spec.by_site[balance.site].demands.values():
            if spec.carrier == balance.carrier:
                shed = self._values(spec.profile) * (spec.shed.share if spec.shed else 0)
                total += np.maximum(load_range(self._case, spec)[0] - shed, 0)
        return total

    def taken(self, balance: Balance, supplier: str) -> Values:
        """The most that all other ports of a balance can take from one supplier."""
        charges = [self.rates(store)[0] for store in self.stores(balance)]
        return self._once(
            ("taken", *balance, supplier), lambda: sum(charges, self.taken_without_stores(balance, supplier))
        )

    def taken_without_stores(self, balance: Balance, supplier: str) -> Values:
        total, site, carrier = self._values(0), self._spec.by_site[balance.site], balance.carrier
        for demand in site.demands.values():
            if demand.carrier == carrier:
                total += load_range(self._case, demand)[1]
        for sale in site.exports.values():
            # What is sent into a link can come back, and be sold as the link's.
            is_open = any(each == supplier or each in self._spec.links for each in sale.sources or [supplier])
            if sale.carrier == carrier and sale.meter != supplier and is_open:
                total += self.stated(sale)
        for name, spec in site.converters.items():
            if carrier in spec.inputs:
                products = dict.fromkeys(Balance(balance.site, route.output) for route in spec.routes)
                output = np.minimum(self._full_load(name), sum(self.taken(each, name) for each in products))
                total += _times(self._values(spec.auxiliaries.get(carrier, 0)), output)
                if any(route.input == carrier for route in spec.routes):
                    total += output / self._efficiencies(spec)[0]
        for name in self._spec.links_at(balance):
            if name != supplier:
                total += self.taken_by_link(name, balance.site)
        return total

    def supplies(self, balance: Balance, but: str = "") -> dict[str, Values]:
        """The most that each component can give to a balance, but for one link."""
        site, carrier = self._spec.by_site[balance.site], balance.carrier
        found = {store: self.rates(store)[1] for store in self.stores(balance)}
        for name, purchase in site.imports.items():
            if purchase.carrier == carrier and name != self._idle:
                found[name] = self.stated(purchase)
        for name, generator in site.generators.items():
            if generator.output == carrier:
                found[name] = _times(self._values(generator.availability), self._largest(name))
        for name, spec in site.converters.items():
            if carrier in spec.outputs:
                found[name] = self._made(name, spec, carrier)
        for name in self._spec.links_at(balance):
            if name != but:
                found[name] = self.given_by_link(name, balance.site)
        return found

    def given(self, balance: Balance, but: str = "") -> Values:
        return self._once(
            ("given", *balance, but), lambda: sum(self.supplies(balance, but).values(), self._values(0))
        )

    def sent(self, name: str, target: str) -> Values:
        """The most that can enter a link towards a site, if nothing comes back."""
        link = self._spec.links[name]
        wanted = self.taken(Balance(target, link.carrier), name) + link.standing_loss / 2
        return np.minimum(self._largest(name), wanted / self._values(link.efficiency))

    def taken_by_link(self, name: str, site: str) -> Values:
        """The most that a link takes at one end, less what it gives there. Flows both ways add their losses."""
        if not self._follows_links:
            return _link_limits(self._case)[name, site][0]
        link, largest = self._spec.links[name], self._largest(name)
        net, efficiency = self._values(0), self._values(link.efficiency)
        if (site, link.other_end(site)) in link.directions:
            net += self.sent(name, link.other_end(site))
        if link.two_way and link.simultaneous:
            net += _times(1 / efficiency - efficiency, largest)
        return np.asarray(np.minimum(net, largest) + link.standing_loss / 2)

    def given_by_link(self, name: str, site: str) -> Values:
        """The most that a link gives at one end, less what it takes there, unless an export sells just that."""
        if not self._follows_links:
            return _link_limits(self._case)[name, site][1]
        link = self._spec.links[name]
        if (link.other_end(site), site) not in link.directions:
            return self._values(0)
        offered = self.given(Balance(link.other_end(site), link.carrier), name)
        if any(name in (sale.sources or ()) for sale in self._spec.by_site[site].exports.values()):
            offered = self._values(np.inf) if link.two_way and link.simultaneous else offered
        return self._values(link.efficiency) * np.minimum(self._largest(name), offered)

    def stores(self, balance: Balance) -> list[str]:
        storages = self._spec.by_site[balance.site].storages
        return [name for name, spec in storages.items() if spec.carrier == balance.carrier]

    def capacity(self, store: str) -> float:
        return self._largest(store) * self._spec.storages[store].kwh_per_size

    def ends_as_full(self, store: str) -> bool:
        """Over the year it gives no more than it takes."""
        return not self._spec.storages[store].may_end_lower

    def lost(self, store: str) -> Values:
        """The most kW that a store takes and never gives back."""
        spec, hours = self._spec.storages[store], self._case.horizon.durations
        in_passing = _times(1 - spec.charge_efficiency * spec.discharge_efficiency, self.rates(store)[0])
        standing = _times((1 - (1 - spec.loss) ** hours) / hours, self.capacity(store))
        return in_passing + standing + self._values(spec.drain)

    def _made(self, name: str, spec: Converter, carrier: str) -> Values:
        worst, best = self._efficiencies(spec)
        fuels = dict.fromkeys(self._spec.balance(name, route.input) for route in spec.routes)
        fuel = sum(self.given(each) for each in fuels)
        consumed, total = np.minimum(self._full_load(name) / worst, fuel), self._values(0)
        if any(route.output == carrier for route in spec.routes):
            total += np.minimum(self._full_load(name), consumed * best)
        if byproduct := spec.byproducts.get(carrier):
            own = [route.mode.byproducts.get(carrier, 0) for route in spec.routes if route.mode]
            shares = [self._values(each or 0) for each in (byproduct.efficiency, byproduct.recovery, *own)]
            total += _times(np.max(shares, axis=0), consumed)
        return total

    def _once(self, key: tuple[str, ...], work: Callable[[], Values]) -> Values:
        if key not in self._known:
            self._known[key] = self._values(np.inf)
            if self._nested < _MOST_NESTED:
                self._nested += 1
                self._known[key] = work()
                self._nested -= 1
        return self._known[key]

    def _full_load(self, converter: str) -> Values:
        return _times(self._values(self._spec.converters[converter].availability), self._largest(converter))

    def _efficiencies(self, spec: Converter) -> tuple[Values, Values]:
        """The worst and the best, in each step."""
        found = np.array([modelled_efficiencies(self._case, route, spec.min_load) for route in spec.routes])
        axis = None if isinstance(spec.efficiency, PartLoad) else 0
        return found.min(axis=axis), found.max(axis=axis)

    def rates(self, store: str) -> tuple[Values, Values]:
        """The most charge and discharge."""
        spec, capacity = self._spec.storages[store], self.capacity(store)
        power = self._largest(f"{store}.power") if isinstance(spec.power, StoragePower) else spec.power
        rate = min(np.inf if power is None else power, spec.max_rate * capacity if spec.max_rate else np.inf)
        usable, whole = _times(self._values(spec.availability), rate), capacity / self._case.horizon.durations
        return (
            np.minimum(usable, (whole + self._values(spec.drain)) / spec.charge_efficiency),
            np.minimum(usable, whole * spec.discharge_efficiency),
        )

    def _largest(self, technology: str) -> float:
        """By its own range, and by the limits that it shares."""
        own = self._spec.technologies[technology].largest_size
        shared = [
            limit.max / limit.sizes[technology]
            for limit in self._spec.limits.values()
            if limit.sizes.get(technology, 0) > 0 and min(limit.sizes.values()) >= 0
        ]
        return min([np.inf if own is None else own, *shared])
