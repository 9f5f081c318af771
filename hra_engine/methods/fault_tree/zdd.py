"""The minimal solutions of a BDD, as a zero-suppressed diagram (Rauzy 1993).

Those of a node are the minimal solutions of its low child, and, with its variable added, those of
its high child that hold none of the former. Where the variable's failure cannot make the
function false, to hold one is to equal it.

Batches cannot look for held sets. With negation they drop instead the sets that make the low child
true. That may leave some that are not minimal, which a recursion over the result then removes.
"""

from collections.abc import Callable, Container
from contextlib import suppress

import numpy as np

from hra_engine.methods.fault_tree.batches import Difference, Sieve
from hra_engine.methods.fault_tree.diagram import Diagram, arrays
from hra_engine.methods.fault_tree.forest import Forest
from hra_engine.methods.fault_tree.work import NODES_PER_ENTRY, Budget, TooLarge, recursing, report

WIDE = 100
"""Nodes in a BDD's mean layer, from which on batches are quicker than recursion."""


def minimal_solutions(
    bdd: Diagram, monotone: bool, budget: Budget, negated: Container[int] | None = None
) -> Diagram:
    """`negated` holds the variables whose failure may make the function false, if that is known."""
    if monotone:
        wide = _wider(bdd, WIDE)
        return _in_batches(bdd, True, budget) if wide else _by_recursion(bdd, (), budget)
    if _wider(bdd, WIDE):
        bdd = _pruned(bdd)
    if _wider(bdd, 2 * WIDE):  # this way takes two passes
        with suppress(TooLarge):  # the recursion keeps only minimal sets, so it may still fit
            sifted = _in_batches(bdd, False, budget)
            return _by_recursion(sifted, set(sifted.variables), budget)
    return _by_recursion(bdd, set(bdd.variables) if negated is None else negated, budget)


def _wider(bdd: Diagram, nodes: int) -> bool:
    return len(bdd) > nodes * len(bdd.layers) + 2


def _pruned(bdd: Diagram) -> Diagram:
    """A node that is true while nothing more fails has the same minimal solutions as true."""
    at_rest = np.arange(len(bdd))
    for _, first, end in bdd.layers:
        at_rest[first:end] = at_rest.take(bdd.low[first:end])
    node = np.where(at_rest, 1, np.arange(len(bdd)))
    level = len(bdd.layers) - bdd.layer_of
    return Diagram.of(bdd.variables, level, node[bdd.low], node[bdd.high], int(node[bdd.root]))


def _in_batches(bdd: Diagram, monotone: bool, budget: Budget) -> Diagram:
    forest = Forest(len(bdd.layers), budget)
    made = np.arange(len(bdd))
    without = Difference(forest) if monotone else Sieve(forest, bdd, made)
    for index, (_, first, end) in enumerate(bdd.layers, 1):
        report("Finding cut sets", first, len(bdd))
        low, high = made.take(bdd.low[first:end]), made.take(bdd.high[first:end])
        made[first:end] = without.minimal(forest.depth - index, low, high)
    del without
    return forest.diagram(bdd.variables, int(made[bdd.root]))


def _by_recursion(bdd: Diagram, negated: Container[int], budget: Budget) -> Diagram:
    """With every variable in `negated`, it also takes a ZDD, and gives its minimal sets."""
    depth = len(bdd.layers)
    level, low, high = [depth, depth], [0, 1], [0, 1]
    unique: list[dict[int, int]] = [{} for _ in range(depth + 1)]
    skipped: list[dict[int, int]] = [{} for _ in range(depth + 1)]
    tables: tuple[dict[int, int], dict[int, int]] = {}, {}
    may_forget = True

    def node(a: int, no: int, yes: int) -> int:
        new = len(level)
        result = unique[a].setdefault(no << 30 | yes, new)
        if result == new:
            level.append(a)
            low.append(no)
            high.append(yes)
        return result

    def skip(a: int, g: int) -> int:
        """The sets of g that hold no variable above that level."""
        result = skipped[a].get(g)
        if result is None:
            result = low[g]
            while level[result] < a:
                result = low[result]
            skipped[a][g] = result
        return result

    def check() -> None:
        """Results that fill the budget are forgotten once, at the cost of finding some again."""
        nonlocal may_forget
        entries = sum(map(len, tables))
        if may_forget and NODES_PER_ENTRY * entries > budget.nodes:
            may_forget, entries = False, 0
            for table in (*tables, *skipped):
                table.clear()
        budget.check(NODES_PER_ENTRY * max(entries, len(level)))

    def removing(holders: bool) -> Callable[[int, int], int]:
        known = tables[holders]
        recall = known.get

        def without(f: int, g: int) -> int:
            """The sets of f that equal none of g, or with `holders` that hold none."""
            a = level[f]
            if level[g] < a:
                if f < 2:
                    return f
                if level[g := low[g]] < a:
                    g = skip(a, g)
            if g < 2 or f == g:
                return 0 if g else f
            key = f << 30 | g
            result = recall(key)
            if result is None:
                no, yes = low[f], high[f]
                if a == level[g]:
                    yes, g = 0 if yes == high[g] else without(yes, high[g]), low[g]
                if g:
                    if holders and yes > 1:
                        yes = without(yes, g)
                    if no:
                        no = 0 if no == g else without(no, g)
                if not yes:
                    result = no
                else:
                    result = f if no == low[f] and yes == high[f] else node(a, no, yes)
                known[key] = result
                if not len(known) & 1023:
                    check()
            return result

        return without

    made, ways = [0, 1], (removing(False), removing(True))
    try:
        with recursing(depth):
            for index, (variable, first, end) in enumerate(bdd.layers, 1):
                report("Finding cut sets", first, len(bdd))
                budget.check(NODES_PER_ENTRY * (len(level) + end - first))
                without = ways[variable in negated]
                lows, highs = bdd.low[first:end].tolist(), bdd.high[first:end].tolist()
                for no, yes in zip(lows, highs, strict=True):
                    no = made[no]
                    yes = without(made[yes], no)
                    made.append(node(depth - index, no, yes) if yes else no)
    finally:
        for table in (
            *tables,
            *skipped,
            *unique,
        ):  # `without` refers to itself, and would keep them
            table.clear()
    levels, no_edges, yes_edges = arrays(level, low, high)
    return Diagram.of(bdd.variables, levels, no_edges, yes_edges, made[bdd.root])
