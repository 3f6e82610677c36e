// The models and payoffs that have a formula, by the fields that the formulas read.
import type { Curve } from '../market/curves.js';
import type { BlackScholes } from '../models/black-scholes.js';
import type { Heston } from '../models/heston.js';
import type { ValidModel } from '../models/index.js';
import type { European } from '../payoffs/european.js';
import type { ValidPayoff } from '../payoffs/index.js';
import type { JumpParameters } from './jumps.js';

export type Merton = Omit<BlackScholes, 'kind'> & { kind: 'merton'; jumps: JumpParameters };
export type Bates = Omit<Heston, 'kind'> & { kind: 'bates'; jumps: JumpParameters };
type Process<Kind> = { kind: Kind; x0: number; sigma: number; rate: Curve };
export type Brownian = Process<'brownian'> & { drift: number };
export type OrnsteinUhlenbeck = Process<'ornstein-uhlenbeck'> & { kappa: number; theta: number };
export type Cir = Process<'cir'> & { kappa: number; theta: number };
export interface MultiBlackScholes {
  kind: 'multi-black-scholes';
  rate: Curve;
  assets: { spot: number; volatility: Curve; dividend: Curve }[];
  correlation: number[][];
}
export type Spread = Omit<European, 'kind'> & { kind: 'spread' };

export type AnyModel =
  ValidModel | Merton | Bates | Brownian | OrnsteinUhlenbeck | Cir | MultiBlackScholes;
export type AnyPayoff = ValidPayoff | Spread;
