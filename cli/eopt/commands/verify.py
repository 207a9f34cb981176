"""`eopt verify`"""

from eopt.arguments import BundleFolder


def command(bundle: BundleFolder) -> None:
    """Recheck a bundle's balances, limits and indicators against its own case."""
    from energyopt.results.bundle import verify_bundle

    points = verify_bundle(bundle).dataset.sizes["point"]
    print(f"{bundle} holds: balances, limits and indicators agree with the case at each of {points} points.")
