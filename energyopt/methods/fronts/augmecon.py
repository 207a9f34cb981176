"""The `augmecon` method (Mavrotas 2009): `epsilon`, with a reward for slack under the epsilon bounds.

Among solutions that tie on the first objective, the reward picks one that no other dominates.
"""

from energyopt.methods.findings import Findings
from energyopt.methods.fronts import epsilon
from energyopt.methods.runner import Runner

_SHARE_OF_GAP = 0.1
"""The reward weakens the bound on the first objective, so it gets only this share of the gap."""


def run(runner: Runner) -> Findings:
    return epsilon.run(runner, augmentation=_SHARE_OF_GAP * runner.study.gap)
