"""A standard line as a signed sum of rows, which serves the current and the comparative column alike."""

from extractors.pdf.proof.sums import Node

Recipe = list[tuple[Node, int]]  # rows, each with the sign that it is added with
Recipes = dict[str, Recipe]


def added(nodes: list[Node]) -> Recipe:
    return [(node, 1) for node in nodes]


def less(recipe: Recipe, other: Recipe) -> Recipe:
    return recipe + [(node, -sign) for node, sign in other]


def positive(nodes: list[Node]) -> Recipe:
    """A cost as a positive amount, whether or not the statement brackets it."""
    return [(node, -1 if (node.amount or node.values[-1] or 0) < 0 else 1) for node in nodes]


def outermost(nodes: list[Node], *meanings: str) -> list[Node]:
    """The rows with a meaning, without those that another of them already includes."""
    found = [node for node in nodes if node.meaning in meanings]
    return [node for node in found if not any(above in found for above in node.ancestors())]
