/** Scripts may come from a service's clients, so every measure of their size is bounded. */
export const LIMITS = {
  /** Characters in one formula. */
  length: 20_000,
  /** Characters in all the formulas of a payoff or a model. */
  totalLength: 100_000,
  /** Brackets, operators and branches within one another. */
  nesting: 200,
  /** Parameters, state variables, and the locals of one formula, each. */
  names: 256,
  nameLength: 64,
  events: 5000,
  /** The size of each event times the number of its dates, summed. */
  work: 1_000_000,
  /** The states of an `sde`, and its Brownian motions. */
  dimensions: 32,
};
