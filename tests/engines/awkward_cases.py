"""Short random sites whose numbers are awkward: badly matched scales, generous limits, and penalties."""

import numpy as np

from tests.engines.random_cases import Draw


class AwkwardDraw(Draw):
    """Its heat is from a hundredth to a thousand times its power, and its prices are in any currency."""

    def __init__(self, seed):
        super().__init__(seed, steps=[6, 24, 72][seed % 3])
        self.power, self.money = (10.0 ** self.random.integers(-2, 4) for _ in range(2))
        self.heat = self.power * 10.0 ** self.random.integers(-2, 4)

    def pick(self, *options):
        return options[self.random.integers(len(options))]

    def maybe(self, probability, **keys):
        return keys if self.chance(probability) else {}

    def load(self, kw):
        """Steady and uneven, or a standby load with one pulse."""
        profile = kw * self.random.uniform(0.2, 1.5, self.steps)
        if self.chance(0.25):
            profile = np.where(np.arange(self.steps) == self.steps - 2, kw, 1e-3 * kw)
        penalty = {"price": self.money * self.pick(3, 1e3, 1e6)}
        return {"profile": profile.tolist()} | self.maybe(0.35, shed=penalty)

    def sized(self, needed, price, needs_max=False):
        most, price = needed * self.pick(2, 50, 500), price * self.money * self.number(0.5, 1.5)
        options = [
            {"size": {"max": most}, "capex": price},
            {"size": {"max": most}, "capex": {"fixed": 0.3 * needed * price, "per_unit": price}},
            {"size": {"min": 0.2 * needed, "max": most, "optional": True}, "capex": price},
            {"size": {"max": 2 * needed, "module": needed / 2}, "capex": price},
        ]
        return self.pick(*options, *([] if needs_max else [{"capex": price}]))

    def switching(self):
        start_cost = 0.03 * self.power * self.money
        keys = (
            self.maybe(0.5, start_cost=start_cost) | self.maybe(0.3, min_up=3) | self.maybe(0.3, min_down=2)
        )
        return {"min_load": self.pick(0.3, 0.6)} | keys | self.maybe(0.2, max_starts=700)

    def site(self, switches=True, stores=True):
        power, heat, money = self.power, self.heat, self.money
        tariff = (money * self.random.uniform(0.1, 0.35, self.steps)).tolist()
        grid = {"carrier": "power", "price": tariff, "co2": 0.4}
        grid |= self.maybe(0.4, peak_charge={"per": "year", "price": 100 * money})
        chp = {"input": "gas", "output": "power", "efficiency": 0.35} | self.sized(
            power, 1200, needs_max=True
        )
        chp["byproducts"] = {"heat": {"efficiency": 0.5, "dump": self.chance(0.5)}}
        if switches:
            chp |= self.switching() if stores else {"min_load": 0.5}
        has_limits = self.chance(0.5)
        case = {
            "time": {"steps": self.steps},
            "economics": {"discount_rate": 0.05},
            "demands": {
                "power": {"carrier": "power"} | self.load(power),
                "rooms": {"carrier": "heat"} | self.load(heat),
            },
            "imports": {"grid": grid, "gas": {"carrier": "gas", "price": 0.07 * money, "co2": 0.2}},
            "exports": self.maybe(0.6, sale={"carrier": "power", "price": 0.04 * money, "meter": "grid"}),
            "converters": {
                "chp": chp,
                "boiler": {"input": "gas", "output": "heat", "efficiency": 0.9}
                | self.sized(heat, 100, has_limits),
                "pump": {"input": "power", "output": "heat", "efficiency": 3}
                | self.sized(heat, 700, has_limits),
            },
            "generators": {
                "pv": {"output": "power", "availability": self.series(0, 0.5)}
                | self.sized(power, 1500, needs_max=True)
            },
        }
        if has_limits:
            for name, kw in (("grid", power), ("gas", heat)):
                case["imports"][name] |= self.maybe(0.7, standing_charge=20 * kw * money)
        if stores:
            battery = {"carrier": "power", "charge_efficiency": 0.9, "max_rate": 0.5}
            case["storages"] = {
                "tank": {"carrier": "heat", "loss": 0.002} | self.sized(4 * heat, 20, has_limits)
            }
            case["storages"] |= self.maybe(0.5, battery=battery | self.sized(4 * power, 250, has_limits))
        return {section: entries for section, entries in case.items() if entries}
