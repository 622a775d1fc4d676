"""An example of your own method: one-flip descent from random subsets. See custom-method.yaml."""

import numpy as np


def search(distances, rng, restarts=10):
    """Yield a local optimum for each restart. mmdp scores them and keeps the best."""
    for _ in range(restarts):
        selected = rng.permutation(len(distances)) < max(2, len(distances) // 3)
        while True:
            size, sums = selected.sum(), distances @ selected
            total = sums @ selected / 2
            sign = np.where(selected, -1, 1)
            after_flip = (total + sign * sums) / (size + sign)
            after_flip[size + sign < 2] = -np.inf
            best = after_flip.argmax()
            if after_flip[best] <= total / size + 1e-9:
                break
            selected[best] = not selected[best]
        yield np.flatnonzero(selected)
