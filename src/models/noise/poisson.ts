// A Poisson count of any mean μ that may vary by path, as the quantile at Φ(Z). It rises with Z and
// with μ, so antithetic paths, Sobol points, drifts and bumps act on it as on a normal.
// A large mean takes the floor of the x that solves Γ(x, μ)/Γ(x) = Φ(Z), by the Cornish-Fisher series
//   x = μ + Z√μ + (1/3 + Z²/6) - (Z/36 + Z³/72)/√μ + …
// Giles (2016) uses its first terms. With these, one draw in 1e8 is off by one at μ = 64, and that
// share falls like μ^-3.5.
import {
  add,
  divide,
  floor,
  less,
  max,
  min,
  multiply,
  normalCdf,
  polynomial,
  select,
  sqrt,
} from '../../program/arithmetic.js';
import { Node, type Value } from '../../program/graph.js';

// Where the series becomes as accurate as stated above. A smaller mean is inverted term by term.
const LARGE_MEAN = 64;

/** x/μ - 1 = Σ SERIES[m][i] (Z/√μ)^i / μ^m */
const SERIES = [
  [0, 1, 1 / 6, -1 / 72, 1 / 270, -23 / 17280, 19 / 34020, -11237 / 43545600, 13 / 102060],
  [1 / 3, -1 / 36, 7 / 810, -137 / 38880, 5 / 3024, -165779 / 195955200, 301 / 656100],
  [-8 / 405, 671 / 38880, -5189 / 408240, 2647909 / 293932800, -9683 / 1530900],
  [-16 / 25515, 274867 / 146966400, -39281 / 13778100],
  [5408 / 3444525],
];

function bySeries(mean: Value, normal: Value): Value {
  const inverse = divide(1, mean);
  const score = multiply(max(min(normal, 9), -9), sqrt(inverse));
  const rows = SERIES.map((row) => polynomial(row, score));
  return floor(add(mean, multiply(mean, polynomial(rows, inverse))));
}

export function poisson(mean: Value, normal: Value): Value {
  if (mean === 0) return 0;
  const small = less(mean, LARGE_MEAN);
  // The masses, as rounded, may add up to a little less than 1.
  const probability = min(normalCdf(normal), 1 - 1e-13);
  const searched = new Node('poissonSearch', [select(small, mean, 0), probability]);
  return select(small, searched, bySeries(mean, normal));
}
