"""`eopt verify`"""

from eopt.arguments import BundleFolder


def command(bundle: BundleFolder) -> None:
    """Recheck a bundle's balances, limits and indicators against its own case."""
    from energyopt.results.bundle import verify_bundle

    results = verify_bundle(bundle)
    points = results.dataset.sizes["point"]
    print(f"{bundle} holds: balances, limits and indicators agree with the case at each of {points} points.")
    counts = {name: each.sizes.get("scenario", 0) for name, each in results.datasets.items()}
    if counts.get("scenarios"):
        whole = counts.get("scenario_checks")
        more = f", and every equation of {whole} of them" if whole else ""
        print(f"So do the yearly totals of {counts['scenarios']:,} scenarios{more}.")
