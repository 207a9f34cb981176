"""The `cuts` method: the best designs, in order of the first objective."""

from energyopt.engines.query import Outcome, Status
from energyopt.methods.designs.best_designs import TIME_SHARE, best_designs
from energyopt.methods.designs.design_space import design_point, units_of
from energyopt.methods.findings import Findings
from energyopt.methods.fronts.payoff_table import missing
from energyopt.methods.runner import Runner


def run(runner: Runner) -> Findings:
    query, wanted = runner.query(runner.study.objectives[0]), runner.study.points
    optimum = runner.solve(query, "best design", time_share=TIME_SHARE)
    if optimum.x is None:
        runner.fail(query, optimum)
    units = units_of(runner, [optimum])
    ranking = best_designs(runner, query, optimum, units, wanted)
    if not ranking.designs:
        runner.fail(query, ranking.shortfall or Outcome(Status.INFEASIBLE))
    points = [design_point(runner, units, each) for each in ranking.designs]
    findings = Findings(runner.case, points, keep_dominated=True, warnings=list(units.warnings))
    if ranking.shortfall:
        findings.missing.append(missing(f"design {len(points) + 1} and later", ranking.shortfall))
    elif len(points) < wanted:
        findings.warnings.append(f"The designs ran out: only {len(points)} of the {wanted} asked for exist.")
    return findings
