"""Finding scenarios by their numbers, without sampling the blocks that hold none of them."""

import numpy as np

from energyopt.case.derived.sampling import Block, Sampler
from energyopt.model.problem import Indices


def picked(sampler: Sampler, numbers: Indices) -> Block:
    """Some scenarios, given in rising order, as a block of their own."""
    holding = np.unique(numbers // len(sampler.block(0))).tolist()
    parts = [
        {path: each[np.isin(block.numbers, numbers)] for path, each in block.values.items()}
        for block in map(sampler.block, holding)
    ]
    values = {path: np.vstack([part[path] for part in parts]) for path in parts[0]}
    return Block(sampler.case, numbers, values)
