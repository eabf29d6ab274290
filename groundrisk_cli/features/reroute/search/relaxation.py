"""The chain of least risk for each of some lengths.

A price on each metre turns the limit on length into a plain shortest path (Lagrangian relaxation). The ways that
it gives on both sides of a limit are then drawn out, or pulled in, to that limit.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from groundrisk_cli.features.reroute.search.graph import Graph
from groundrisk_cli.features.reroute.search.shaping import Chain, Fits, Shaper

_CHEAP, _DEAR = 1e-4, 1e3  # prices of a metre
_SEARCHES_FOR_THE_FIRST, _FOR_THE_OTHERS = 5, 1


@dataclass(frozen=True)
class _Seed:
    chain: Chain
    risk: float
    length: float


def chains_within(graph: Graph, shaper: Shaper, limits: Sequence[Fits]) -> Iterator[Chain]:
    """One for each limit, with most effort on the first; none if no way is open. If none fits, the shortest."""
    seeds: list[_Seed] = []
    tried: set[float] = set()

    def search(price: float) -> None:
        tried.add(price)
        if ways := graph.cheapest(price):
            chain = shaper.straightened(shaper.at_best_height(ways), price)
            seeds.append(_Seed(chain, *shaper.totals(chain)))

    def around(fits: Fits) -> tuple[_Seed | None, _Seed | None]:
        within = min((seed for seed in seeds if fits(seed.chain)), key=lambda seed: seed.risk, default=None)
        longer = (seed for seed in seeds if not fits(seed.chain) and (not within or seed.risk < within.risk))
        return within, min(longer, key=lambda seed: seed.length, default=None)

    search(_CHEAP)
    if not seeds:
        return
    search(_DEAR)
    free = shaper.refined(seeds[0].chain, lambda chain: True)
    for rank, fits in enumerate(limits):
        if fits(free):
            yield free
            continue
        for _ in range(_FOR_THE_OTHERS if rank else _SEARCHES_FOR_THE_FIRST):
            within, beyond = around(fits)
            if within and beyond and beyond.length > within.length:
                price = min((within.risk - beyond.risk) / (beyond.length - within.length), _DEAR)
                if price not in tried:
                    search(price)
        chains = [shaper.refined(seed.chain, fits) for seed in around(fits) if seed]
        fitting = [chain for chain in chains if fits(chain)]
        yield min(fitting or chains, key=lambda chain: shaper.totals(chain)[0 if fitting else 1])
