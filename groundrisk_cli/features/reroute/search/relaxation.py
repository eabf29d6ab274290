"""The chain of least risk for each of some lengths.

A price on each metre turns the limit on length into a plain shortest path (Lagrangian relaxation). The ways that
it gives on both sides of a limit are then drawn out, or pulled in, to that limit.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from groundrisk_cli.features.reroute.search.chain import Chain, Fits
from groundrisk_cli.features.reroute.search.graph import Graph
from groundrisk_cli.features.reroute.search.shaping import Shaper

_CHEAP = 1e-4  # a price of a metre that gives the safest way, however long
_DEAR = 1e3  # one that gives the shortest way
_SEARCHES_FOR_THE_FIRST = 5  # of the graph, for the first limit
_SEARCHES_FOR_THE_OTHERS = 1


@dataclass(frozen=True)
class _Seed:
    """The cheapest chain at some price, before it is refined."""

    chain: Chain
    risk: float  # m of flight, with its penalties
    length: float  # m


def chains_within(graph: Graph, shaper: Shaper, limits: Sequence[Fits]) -> Iterator[Chain]:
    """One for each limit, with most effort on the first; none if no way is open. If none fits, the shortest."""
    search = _PriceSearch(graph, shaper)
    safest = search.add_seed(_CHEAP)
    if safest is None:
        return
    search.add_seed(_DEAR)
    unlimited = shaper.refined(safest.chain, lambda chain: True)
    for index, fits in enumerate(limits):
        if fits(unlimited):
            yield unlimited
            continue
        for _ in range(_SEARCHES_FOR_THE_FIRST if index == 0 else _SEARCHES_FOR_THE_OTHERS):
            search.close_in_on(fits)
        chains = [shaper.refined(seed.chain, fits) for seed in search.seeds_around(fits) if seed]
        fitting = [chain for chain in chains if fits(chain)]
        if fitting:
            yield min(fitting, key=lambda chain: shaper.scorer.totals(chain).risk)
        else:
            yield min(chains, key=lambda chain: shaper.scorer.totals(chain).length)


class _PriceSearch:
    """The seeds of all the prices that have been tried."""

    def __init__(self, graph: Graph, shaper: Shaper) -> None:
        self._graph = graph
        self._shaper = shaper
        self._seeds: list[_Seed] = []
        self._prices: set[float] = set()

    def add_seed(self, price: float) -> _Seed | None:
        """Searches the graph at that price. None if no way is open."""
        self._prices.add(price)
        ways = self._graph.cheapest(price)
        if not ways:
            return None
        chain = self._shaper.rough_chain(ways, price)
        seed = _Seed(chain, *self._shaper.scorer.totals(chain))
        self._seeds.append(seed)
        return seed

    def seeds_around(self, fits: Fits) -> tuple[_Seed | None, _Seed | None]:
        """The safest seed that fits, and the shortest of the safer ones that do not."""
        fitting = [seed for seed in self._seeds if fits(seed.chain)]
        within = min(fitting, key=lambda seed: seed.risk, default=None)
        too_long = [seed for seed in self._seeds if not fits(seed.chain)]
        safer = [seed for seed in too_long if within is None or seed.risk < within.risk]
        return within, min(safer, key=lambda seed: seed.length, default=None)

    def close_in_on(self, fits: Fits) -> None:
        """Tries the price at which the seeds on both sides of a limit cost the same, for one that lies between."""
        within, beyond = self.seeds_around(fits)
        if within and beyond and beyond.length > within.length:
            price = min((within.risk - beyond.risk) / (beyond.length - within.length), _DEAR)
            if price not in self._prices:
                self.add_seed(price)
