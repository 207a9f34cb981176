"""A year's bill straight from a record, hour by hour. It shares no code with the product."""

import pandas as pd

HOURS = pd.date_range("2019-01-01", periods=8760, freq="h")


def price(tier):
    return tier.get("rate", 0) + tier.get("adj", 0)


def tiered(amount, tiers, scale=1):
    money, below = 0, 0
    for tier in tiers:
        top = amount if tier is tiers[-1] else min(amount, tier["max"] * scale)
        money, below = money + (top - below) * price(tier), top
    return money


def period(record, kind, hour):
    return record[f"{kind}{'weekend' if hour.weekday() > 4 else 'weekday'}schedule"][hour.month - 1][
        hour.hour
    ]


def monthly_bills(record, load):
    """Twelve totals. A month's kWh fill the tiers, and each period pays its own prices for its share of them."""
    months = [
        [(hour, kw) for hour, kw in zip(HOURS, load, strict=True) if hour.month == m] for m in range(1, 13)
    ]
    peaks = [max(kw for _, kw in hours) for hours in months]
    bills = []
    for month, hours in enumerate(months):
        days, kwh = len(hours) / 24, sum(kw for _, kw in hours)
        bill = kwh * record.get("fueladjustmentsmonthly", [0] * 12)[month]
        for number, tiers in enumerate(record["energyratestructure"]):
            scale = {"kWh": 1, "kWh daily": days, "kWh/kW": peaks[month]}[tiers[0].get("unit", "kWh")]
            own = sum(kw for hour, kw in hours if period(record, "energy", hour) == number)
            bill += tiered(kwh, tiers, scale) * own / kwh
        for number, tiers in enumerate(record.get("demandratestructure", [])):
            bill += tiered(
                max((kw for hour, kw in hours if period(record, "demand", hour) == number), default=0), tiers
            )
        if "flatdemandstructure" in record:
            share = record.get("lookbackpercent") or record.get("demandratchetpercentage", [0] * 12)[month]
            earlier = [peaks[month - back] for back in range(1, record.get("lookbackrange", 11) + 1)]
            if "lookbackmonths" in record:
                earlier = [
                    peak for peak, counts in zip(peaks, record["lookbackmonths"], strict=True) if counts
                ]
            tiers = record["flatdemandstructure"][record["flatdemandmonths"][month]]
            bill += tiered(max(peaks[month], share * max(earlier)), tiers)
        per_month = {"$/day": 365 / 12, "$/month": 1, "$/year": 1 / 12}[
            record.get("fixedchargeunits", "$/month")
        ]
        bill += record.get("fixedmonthlycharge", 0) + record.get("fixedchargefirstmeter", 0) * per_month
        bills.append(max(bill, record.get("mincharge", 0)))
    return bills
