/** Black-Scholes with constant coefficients, which the law of a path's extreme needs. */
export interface FlatMarket {
  spot: number;
  rate: number;
  dividend: number;
  volatility: number;
}
