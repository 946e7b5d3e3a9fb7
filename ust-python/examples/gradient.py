"""The marginals of a batch of dependency trees are the gradient of ln Z.

So a training loop needs no backward pass through a determinant. The gradient of a tree's negative log-likelihood
is the marginals, less 1 on each of that tree's arcs.
"""

import numpy as np

import ust

STEP = 1e-5


def main() -> None:
    generator = np.random.default_rng(1)
    scores = generator.normal(scale=3, size=(4, 6, 6))
    lengths = [6, 3, 5, 1]
    marginals = ust.Parses(scores, lengths, single_root_edge=True).marginals()

    direction = generator.normal(size=scores.shape)
    ahead, behind = (
        ust.Parses(scores + step * direction, lengths, single_root_edge=True).log_count() for step in (STEP, -STEP)
    )
    by_differences = (ahead - behind) / (2 * STEP)
    by_marginals = (marginals * direction).sum(axis=(1, 2))
    print("the slope of ln Z, by differences:", by_differences)
    print("the same, by the marginals:       ", by_marginals)
    np.testing.assert_allclose(by_differences, by_marginals, atol=1e-8)


if __name__ == "__main__":
    main()
