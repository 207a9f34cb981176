"""`eopt check`"""

import json
from dataclasses import asdict
from typing import Any

from eopt.arguments import CaseFile, Json, Overrides, Quiet
from eopt.printing import print_table, print_warnings


def command(case: CaseFile, overrides: Overrides = None, quiet: Quiet = False, as_json: Json = False) -> None:
    """Read and validate a case, and print what was understood."""
    from energyopt.case.loading import load_case
    from energyopt.case.summary import summarise

    loaded = load_case(case, overrides)
    print_warnings(loaded.warnings)

    from energyopt.api import plan

    summary = {**summarise(loaded), "model": asdict(plan(loaded)), "warnings": loaded.warnings}
    if as_json:
        print(json.dumps(summary))
    elif not quiet:
        _print(summary)


def _district_rows(summary: dict[str, Any]) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    sites = [
        {
            "site": site["site"],
            "position": "" if site["latitude"] is None else "{latitude:.9g}, {longitude:.9g}".format(**site),
            "components": ", ".join(site["components"]) or "none: a junction",
        }
        for site in summary.get("sites", [])
    ]
    links = [
        {
            "link": link["link"],
            "carrier": link["carrier"],
            "between": (" <-> " if link["two_way"] else " -> ").join(link["between"]),
            "length (m)": link["length"] or "",
        }
        for link in summary.get("links", [])
    ]
    return sites, links


def _print(summary: dict[str, Any]) -> None:
    import pandas as pd

    print(
        "{name}: {steps:,} steps of {step} from {start}; {hours:,g} hours, "
        "which count {repeat:.4g} times a year.".format(**summary)
    )
    for rows in filter(None, _district_rows(summary)):
        print()
        print_table(pd.DataFrame(rows), most_rows=len(rows))
    for rows in filter(None, (summary["series"], summary["technologies"])):
        print()
        print_table(pd.DataFrame(rows).drop_duplicates())
    if stages := summary.get("stages"):
        print("\nThe stages, with the mean of each series:")
        print_table(pd.DataFrame(stages, dtype=object), most_rows=len(stages))
    for column in summary["columns"]:
        print(f"\n{column['column']}")
        for key in ("unit", "zone", "stamps"):
            print(f"  {key}: " + ("{value}, from {source}".format(**column[key]) if column[key] else "none"))
    print(f"\nStudy: {summary['method']} on {', '.join(summary['objectives'])}.")
    print(
        "Model: {rows:,} rows and {columns:,} columns, {integers:,} of them integer.".format(
            **summary["model"]
        )
    )
    print("Engine: {engine}.".format(**summary["model"]))
