"""Operations on many pairs of diagrams at once, breadth first, so that NumPy does the work.

Where a recursion would take one pair of nodes at a time, a wave takes all the pairs that are the
same number of steps from the roots. The results are then built level by level from the bottom.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np

from hra_engine.methods.fault_tree.diagram import Array, Diagram
from hra_engine.methods.fault_tree.forest import ONE, Forest, grown, slots

AT_ONCE = 2**14  # pairs in a wave: few enough to stay in the processor's cache
_SKIPS = 8  # nodes of g that a pair of the sieve may pass over in one wave
_REMEMBERED = 2**23  # pairs whose results are kept from one call to the next
_HALF, _SECOND = np.array(32), np.array(2**32 - 1)  # of a key, which holds f and then g

Wave = tuple[Array, Array, Array]
"""Of each new pair: its level, its number, and the numbers of its two children."""


class Operation(ABC):
    """Each pair met gets a number, under which its key and its result are kept."""

    def __init__(self, forest: Forest) -> None:
        self.forest = forest
        self.steps = 0
        self._level_type = np.min_scalar_type(forest.depth)  # small integers sort by radix
        self.forget()

    def forget(self) -> None:
        self._keys, self._results = np.full(1, -1), np.zeros(1, np.int32)
        self._count = 1
        self._bits, self._cache = 17, np.zeros(2**17, np.int32)

    @abstractmethod
    def _settled(self, f: Array, g: Array) -> tuple[Array, Array, Array]:
        """Each pair's key; its result if that is plain to see; and whether it is not."""

    @abstractmethod
    def _expanded(self, keys: Array) -> tuple[Array, Array]:
        """The level of each pair, and as two rows its low pairs and then its high pairs."""

    @abstractmethod
    def joined(self, level: int, low: Array, high: Array) -> Array:
        """The edges to nodes with these children."""

    def __call__(self, f: Array, g: Array) -> Array:
        results = np.empty(len(f), np.int64)
        for _ in self.stepping(f, g, results):
            pass
        return results

    def stepping(self, f: Array, g: Array, results: Array) -> Iterator[int]:
        """Fills in the results, and yields the number of steps so far now and then."""
        if self._count > min(_REMEMBERED, self.forest.budget.nodes // 4):
            self.forget()
        waves: list[Wave] = []
        roots = np.empty(len(f), np.int32)
        front = [(np.stack((f, g)), roots)]
        while front:
            pairs, answers = front.pop()
            if len(answers) > AT_ONCE:
                cuts = range(0, len(answers), AT_ONCE)
                front += [(pairs[:, i : i + AT_ONCE], answers[i : i + AT_ONCE]) for i in cuts]
                continue
            numbers, keys = self._numbered(pairs[0], pairs[1], answers)
            if len(keys):
                level, pairs = self._expanded(keys)
                children = np.empty(2 * len(keys), np.int32)
                waves.append((level, numbers, children.reshape(2, -1)))
                front.append((pairs, children))
            yield self.steps
        if waves:
            self._build(waves)
        results[:] = self._results.take(roots)

    def _numbered(self, f: Array, g: Array, answers: Array) -> tuple[Array, Array]:
        """Puts in `answers` where each result will be. Returns the new pairs' numbers and keys."""
        first, end = self._count, self._count + len(f)
        if first >> 14 != end >> 14 or end > len(self._keys):
            self._grow(end)
        self._count = end
        keys, self._results[first:end], unsettled = self._settled(f, g)
        self._keys[first:end] = keys
        answers[:] = np.arange(first, end, dtype=np.int32)
        asked = unsettled.nonzero()[0]
        keys, own = keys.take(asked), answers.take(asked)
        # The cache holds one number in a slot. A pair that loses its slot is only done twice.
        places = slots(keys, self._bits)
        found = self._cache.take(places)
        self._cache[places] = found = np.where(self._keys.take(found) == keys, found, own)
        winners = self._cache.take(places)
        answers[asked] = found = np.where(self._keys.take(winners) == keys, winners, found)
        new = (found == own).nonzero()[0]
        self.steps += len(new)
        return own.take(new), keys.take(new)

    def _grow(self, needed: int) -> None:
        self.forest.budget.check(self.forest.count + needed)
        self._keys = grown(self._keys, self._count, needed)
        self._results = grown(self._results, self._count, needed)
        if needed > len(self._cache):
            held = self._cache[self._cache > 0]
            self._bits = needed.bit_length() + 1
            self._cache = np.zeros(2**self._bits, np.int32)
            self._cache[slots(self._keys.take(held), self._bits)] = held

    def _build(self, waves: list[Wave]) -> None:
        level, numbers, children = (np.concatenate(part, -1) for part in zip(*waves, strict=True))
        waves.clear()
        ends = np.bincount(level).cumsum().tolist()
        order = level.argsort(kind="stable")
        numbers, children, results = numbers.take(order), children.take(order, 1), self._results
        for index in reversed(range(len(ends))):
            for first in range(ends[index - 1] if index else 0, ends[index], AT_ONCE):
                end = min(first + AT_ONCE, ends[index])
                both = results.take(children[:, first:end]).astype(np.int64)
                results[numbers[first:end]] = self.joined(index, both[0], both[1])


class Conjunction(Operation):
    """f AND g, of BDDs. A node's low edge is never negated."""

    doing = "Solving gates"

    def _settled(self, f: Array, g: Array) -> tuple[Array, Array, Array]:
        f, g = np.minimum(f, g), np.maximum(f, g)
        apart = f ^ g
        return f << _HALF | g, g * ((f == ONE) | (apart == 0)), np.minimum(f, apart) > ONE

    def _expanded(self, keys: Array) -> tuple[Array, Array]:
        pairs = np.empty((2, len(keys)), np.int64)
        np.right_shift(keys, _HALF, out=pairs[0])
        np.bitwise_and(keys, _SECOND, out=pairs[1])
        levels, low, high = self.forest.unpacked(self.forest.at(pairs))
        level = np.minimum(levels[0], levels[1])
        here = levels == level
        both = np.concatenate((low, high), 1).reshape(2, 2, -1)
        # Where `here`, the child with the edge's sign; elsewhere the edge itself.
        both ^= (pairs & -2)[:, None]
        both *= here[:, None]
        both ^= pairs[:, None]
        return level.astype(self._level_type), both.reshape(2, -1)

    def joined(self, level: int, low: Array, high: Array) -> Array:
        needed = (low != high).nonzero()[0]
        no, yes = low.take(needed), high.take(needed)
        sign = no & ONE
        low[needed] = (
            self.forest.index(self.forest.packed(level, no ^ sign, yes ^ sign)) << ONE | sign
        )
        return low


class Difference(Operation):
    """The sets of f that are not in g, of ZDDs in which no set holds another."""

    def _settled(self, f: Array, g: Array) -> tuple[Array, Array, Array]:
        differ = f != g
        return f << _HALF | g, f * differ, differ & (np.minimum(f, g) > ONE)

    def _expanded(self, keys: Array) -> tuple[Array, Array]:
        forest = self.forest
        f, g = keys >> _HALF, keys & _SECOND
        top, low, high = forest.unpacked(forest.at(f))
        # Where g lies above f, no set of f holds its variable: its low child takes its place.
        nodes = forest.at(g)
        own = forest.levels(nodes)
        above = (own < top).nonzero()[0]
        if len(above):
            g[above] = lower = forest.lows(nodes.take(above))
            nodes[above] = forest.at(lower)
            own = forest.levels(nodes)
            still = (own < top).nonzero()[0]
            low[still], high[still] = f.take(still), 0
        g_low, g_high = forest.lows(nodes), forest.highs(nodes)
        below = (own > top).nonzero()[0]
        g_low[below], g_high[below] = g.take(below), 0
        pairs = np.concatenate((low, high, g_low, g_high)).reshape(2, -1)
        return np.minimum(top, own).astype(self._level_type), pairs

    def joined(self, level: int, low: Array, high: Array) -> Array:
        needed = high.nonzero()[0]
        nodes = self.forest.packed(level, low.take(needed), high.take(needed))
        low[needed] = self.forest.index(nodes) << ONE
        return low

    def minimal(self, level: int, low: Array, high: Array) -> Array:
        """The minimal solutions of monotone BDD nodes, from those of their children."""
        return self.joined(level, low, self(high, low))


class Sieve(Difference):
    """The sets of the ZDD f that leave the BDD g false.

    No node of the BDD may be true while nothing fails, but for the terminal. `solutions` has for
    each node, by the time that it is asked about, a ZDD of sets that make it true.
    """

    def __init__(self, forest: Forest, bdd: Diagram, solutions: Array) -> None:
        super().__init__(forest)
        self._bdd, self._solutions = bdd, solutions
        self._levels = (forest.depth - bdd.layer_of).astype(self._level_type)

    def minimal(self, level: int, low: Array, high: Array) -> Array:
        """For the BDD's whole layer at that level. Some sets that are not minimal may remain."""
        _, first, end = self._bdd.layers[self.forest.depth - level - 1]
        return self.joined(level, low, self(high, self._bdd.low[first:end]))

    def _settled(self, f: Array, g: Array) -> tuple[Array, Array, Array]:
        top = self.forest.levels(self.forest.at(f))
        above = ((self._levels.take(g) < top) & (f > ONE)).nonzero()[0]
        for _ in range(_SKIPS):
            if not len(above):
                break
            g[above] = low = self._bdd.low.take(g.take(above))
            above = above.compress(self._levels.take(low) < top.take(above))
        some = (g != ONE) & (self._solutions.take(g) != f)
        return f << _HALF | g, f * some, some & (np.minimum(f, g) > ONE)

    def _expanded(self, keys: Array) -> tuple[Array, Array]:
        f, g = keys >> _HALF, keys & _SECOND
        top, low, high = self.forest.unpacked(self.forest.at(f))
        own = self._levels.take(g)
        level = np.minimum(top, own).astype(self._level_type)
        f_here, g_here = top == level, own == level
        sets = np.where(f_here, low, f), high * f_here
        nodes = (np.where(g_here, side.take(g), g) for side in (self._bdd.low, self._bdd.high))
        return level, np.concatenate((*sets, *nodes)).reshape(2, -1)
