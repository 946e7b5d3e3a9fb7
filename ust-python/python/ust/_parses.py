from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import Floats, Ids, Rng, Whole, floats, how_many, seed_of, wholes
from ._native import Error
from ._pickling import Versioned


class Parses(Versioned):
    """The dependency trees of a padded batch of sentences, each tree weighing e to the sum of its scores.

    All answers are exact, at any scores. A tree is an array of heads, in which a root is its own head and the
    padding is -1. Sentences are taken in parallel.

    Parameters
    ----------
    scores
        Of shape (sentences, words, words). ``scores[s, h, d]`` is that of the arc from the head h to the word d,
        and ``scores[s, d, d]`` that of d as a root. -inf forbids an arc.
    lengths
        The words in each sentence, if there is padding. What the padding holds is ignored.
    single_root_edge
        A tree has just one root.

    Examples
    --------
    >>> parses = ust.Parses(np.log([[[9, 1], [1, 1]]]), single_root_edge=True)
    >>> parses.marginals().round(3), parses.best()
    (array([[[0.9, 0.9],
            [0.1, 0.1]]]), array([[0, 0]]))
    """

    def __init__(self, scores: ArrayLike, lengths: ArrayLike | None = None, *, single_root_edge: bool = False) -> None:
        table = floats("scores", scores, 3)
        sentences, width, columns = table.shape
        sizes = [width] * sentences if lengths is None else wholes("lengths", np.asarray(lengths).tolist())
        if width != columns:
            raise Error(f"scores has the shape {table.shape}; expected a square for each sentence")
        if len(sizes) != sentences or max(sizes, default=0) > width:
            raise Error(f"lengths must have one number of at most {width} for each of the {sentences} sentences")
        self._options = {"lengths": sizes, "single_root_edge": bool(single_root_edge)}
        self._native = _native.Parses(table, sizes, bool(single_root_edge))

    def marginals(self) -> Floats:
        """The probability of each arc, in the shape of the scores. It is the gradient of `log_count`."""
        return self._native.marginals()

    def log_count(self) -> Floats:
        """For each sentence, ln Z: the logarithm of its trees' total weight."""
        return self._native.log_count()

    def entropy(self) -> Floats:
        """For each sentence, the entropy of its trees in nats."""
        return self._native.entropy()

    def best(self) -> Ids:
        """The heads of each sentence's best tree."""
        return self._native.best()

    def sample(self, count: Whole | None = None, *, rng: Rng = None) -> Ids:
        """Heads, of shape (count, sentences, words). With no count, one tree for each sentence."""
        heads = self._native.sample(how_many(count), seed_of(rng))
        return heads.reshape(heads.shape[1:]) if count is None else heads

    def _state(self) -> dict[str, Any]:
        return {"scores": self._native.scores(), **self._options}
