"""The NumPy workloads of yardstick/peers.py in 32-bit floats. Prints one JSON line for each."""

import json
import math
import time
from collections.abc import Callable

import numpy as np

SPOT, STRIKE, RATE, VOLATILITY = 100.0, 100.0, 0.05, 0.2
V0, KAPPA, THETA, XI, RHO = 0.04, 1.5, 0.04, 0.6, -0.7
STEPS, PATHS = 252, 1 << 14
DT = 1 / STEPS
generator = np.random.Generator(np.random.SFC64(1))


def normals() -> np.ndarray:
    return generator.standard_normal(PATHS, dtype=np.float32)


def asian() -> np.ndarray:
    x, total = np.zeros((2, PATHS), dtype=np.float32)
    for _ in range(STEPS):
        x += (RATE - VOLATILITY**2 / 2) * DT + VOLATILITY * math.sqrt(DT) * normals()
        total += np.exp(x)
    return SPOT / STEPS * total


def heston() -> np.ndarray:
    x, v = np.zeros(PATHS, dtype=np.float32), np.full(PATHS, V0, dtype=np.float32)
    for _ in range(STEPS):
        shock, positive = normals(), np.maximum(v, 0)
        deviation = np.sqrt(positive * DT)
        x += (RATE - positive / 2) * DT + deviation * (RHO * shock + math.sqrt(1 - RHO**2) * normals())
        v += KAPPA * DT * (THETA - positive) + XI * deviation * shock
    return SPOT * np.exp(x)


def seconds_of(underlying: Callable[[], np.ndarray]) -> float:
    start = time.perf_counter()
    paid = np.maximum(underlying() - STRIKE, 0)
    assert paid.dtype == np.float32 and paid.mean(dtype=np.float64) > 0
    return time.perf_counter() - start


for workload, underlying in (("asian", asian), ("heston-euler", heston)):
    nanoseconds = min(seconds_of(underlying) for _ in range(3)) * 1e9 / PATHS / STEPS
    print(json.dumps({"peer": "NumPy in floats", "workload": workload, "nsPerStep": nanoseconds}))
