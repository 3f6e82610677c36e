"""Black-Scholes paths in NumPy, in place and on its fastest generator. Prints one JSON line."""

import json
import math
import sys
import timeit

import numpy as np

PATHS, STEPS = map(int, sys.argv[1:])
SPOT, RATE, VOLATILITY = 100.0, 0.05, 0.2
generator = np.random.Generator(np.random.SFC64(1))


def simulate() -> np.ndarray:
    x = generator.standard_normal((PATHS, STEPS + 1))
    x *= VOLATILITY / math.sqrt(STEPS)
    x += (RATE - VOLATILITY**2 / 2) / STEPS
    x[:, 0] = math.log(SPOT)
    np.cumsum(x, axis=1, out=x)
    return np.exp(x, out=x)


print(json.dumps({"seconds": min(timeit.repeat(simulate, number=1, repeat=4))}))
