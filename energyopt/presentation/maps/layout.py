"""Where sites and links are drawn: at their positions, or without those as a plain graph."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import shortest_path

from energyopt.case.schema.case_spec import CaseSpec
from energyopt.model.problem import Floats

_METRES_A_DEGREE = 111_195
_BEND = 0.25
"""How far apart the middles of links between the same two sites are, as a share of their length."""


@dataclass(frozen=True, eq=False)
class Layout:
    """Points on a plane. To scale, they are metres east and north of the district's south-west corner."""

    sites: dict[str, Floats]
    links: dict[str, Floats]
    """The first end, the middle and the second end."""
    is_to_scale: bool


def lay_out(case_spec: CaseSpec) -> Layout:
    """It is to scale if every site has a position."""
    positions = [site.position for site in case_spec.sites.values()]
    is_to_scale = all(positions)
    points = _projected(np.array(positions)) if is_to_scale else _as_a_graph(case_spec)
    sites = dict(zip(case_spec.sites, points - points.min(axis=0), strict=True))
    parallel, links = defaultdict[frozenset[str], list[str]](list), {}
    for name, link in case_spec.links.items():
        parallel[frozenset(link.between)].append(name)
    for ends, names in parallel.items():
        east, north = np.subtract(*(sites[end] for end in sorted(ends)))
        for place, name in enumerate(names):
            first, second = (sites[end] for end in case_spec.links[name].between)
            aside = _BEND * (place - (len(names) - 1) / 2) * np.array([-north, east])
            links[name] = np.array([first, (first + second) / 2 + aside, second])
    return Layout(sites, links, is_to_scale)


def _projected(positions: Floats) -> Floats:
    """The equirectangular projection, which is true enough over a town."""
    latitude, longitude = positions.T
    east = (longitude - longitude[0] + 180) % 360 - 180
    return _METRES_A_DEGREE * np.column_stack([east * np.cos(np.radians(latitude.mean())), latitude])


def _as_a_graph(case_spec: CaseSpec) -> Floats:
    """Stress majorisation: sites lie about as far apart as there are links between them. The long side is across."""
    from sklearn.manifold import smacof

    numbers = {name: number for number, name in enumerate(case_spec.sites)}
    if len(numbers) == 1:
        return np.zeros((1, 2))
    joined = np.zeros((len(numbers),) * 2)
    for link in case_spec.links.values():
        joined[numbers[link.between[0]], numbers[link.between[1]]] = 1
    hops = shortest_path(joined, directed=False)
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 1
    points = smacof(hops, n_init=8, eps=1e-7, random_state=0)[0]
    points -= points.mean(axis=0)
    return np.asarray(points @ np.linalg.svd(points)[2].T)
