"""`eopt verify`"""

from eopt.arguments import BundleFolder


def command(bundle: BundleFolder) -> None:
    """Recheck a bundle's balances, limits and indicators against its own case."""
    from energyopt.results.bundle import verify_bundle

    results = verify_bundle(bundle)
    points = results.dataset.sizes["point"]
    print(f"{bundle} holds: balances, limits and indicators agree with the case at each of {points} points.")
    if "scenarios" in results.datasets:
        count = results.datasets["scenarios"].sizes["scenario"]
        whole = (
            results.datasets["scenario_checks"].sizes["scenario"]
            if "scenario_checks" in results.datasets
            else 0
        )
        print(f"So do the yearly totals of {count:,} scenarios, and every equation of {whole} of them.")
