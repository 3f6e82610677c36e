// One invented chain, written as each venue would write it.
import { analytic } from '../../src/index.js';

export const today = '2027-01-04';
export const spot = 4210.5;
const model = { kind: 'black-scholes', spot, rate: 0.03, volatility: 0.25 };
const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');

/** A call and a put of one strike. */
export const pairs = ['2027-03-19', '2027-06-18'].flatMap((maturity) =>
  [3800, 4200, 4600, 5400].map((strike) =>
    ['call', 'put'].map((type) => {
      const payoff = { kind: 'european', type, strike, maturity };
      const cents = Math.round(100 * analytic({ today, model, payoff }));
      return { maturity, strike, type, bid: (cents - 45) / 100, ask: (cents + 45) / 100 };
    }),
  ),
);
export const quotes = pairs.flat();

function partsOf({ maturity }) {
  const [year, month, day] = maturity.split('-');
  return { year, yy: year.slice(2), month, name: MONTHS[month - 1], day };
}

function occ(root, quote) {
  const { yy, month, day } = partsOf(quote);
  const strike = `${quote.strike * 1000}`.padStart(8, '0');
  return `${root}${yy}${month}${day}${quote.type[0].toUpperCase()}${strike}`;
}

const cboeSide = (quote) => [occ('SPX', quote), 1, 0, quote.bid, quote.ask, 7, 0.9];

export const cboe = [
  [],
  ['Example 500 Index', `Last: ${spot}`, 'Change:  2.5'],
  ['Date: January 4, 2027 at 4:15 PM EST', 'Bid: 4200', 'Ask: 4220', 'Volume: 0'],
  'Expiration Date,Calls,Last Sale,Net,Bid,Ask,Volume,IV,Strike,Puts,Last Sale,Net,Bid,Ask,Volume,IV'.split(
    ',',
  ),
  ...pairs.map(([call, put]) => {
    const { year, name, day } = partsOf(call);
    return [`Fri ${name} ${day} ${year}`, ...cboeSide(call), call.strike, ...cboeSide(put)];
  }),
];

function oldCboe(code) {
  const side = (quote) => {
    const { yy, name } = partsOf(quote);
    return [
      `${yy} ${name} ${quote.strike}.00 (${code(quote)}-E)`,
      1,
      0,
      quote.bid,
      quote.ask,
      7,
      9,
    ];
  };
  return [
    ['SPX (EXAMPLE 500 INDEX)', spot, '+2.5', ''],
    ['Jan 04 2027 @ 14:03 ET', ''],
    'Calls,Last Sale,Net,Bid,Ask,Vol,Open Int,Puts,Last Sale,Net,Bid,Ask,Vol,Open Int,'.split(','),
    ...pairs.map((pair) => [...pair.flatMap(side), '']),
  ];
}

export const cboe2011 = oldCboe((quote) => {
  const { yy, month, day } = partsOf(quote);
  const letter = String.fromCharCode((quote.type === 'call' ? 64 : 76) + Number(month));
  return `SPX${yy}${day}${letter}${quote.strike}`;
});
export const cboe2009 = oldCboe(() => 'SPV CT');

export const yahoo = [
  'contractSymbol,lastTradeDate,strike,lastPrice,bid,ask,impliedVolatility,inTheMoney'.split(','),
  ...quotes.map((q) => [
    occ('ACME', q),
    '2026-12-30 14:42:20+00:00',
    q.strike,
    1,
    q.bid,
    q.ask,
    1e-5,
    'TRUE',
  ]),
];

export const deribit = [
  'instrument_name,bid_price,ask_price,mark_iv,underlying_price,index_price'.split(','),
  ...quotes.map((quote) => {
    const { yy, name, day } = partsOf(quote);
    const instrument = `ETH-${day}${name}${yy}-${quote.strike}-${quote.type[0]}`.toUpperCase();
    return [instrument, quote.bid / spot, quote.ask / spot, 25, 4250, spot];
  }),
];

const grouped = (value) => value.toLocaleString('en-IN', { minimumFractionDigits: 2 });

export const nse = [
  ['CALLS', '', 'PUTS'],
  ',OI,IV,LTP,BID QTY,BID,ASK,ASK QTY,STRIKE,BID QTY,BID,ASK,ASK QTY,LTP,IV,OI,'.split(','),
  ...pairs.slice(0, 4).map(([call, put]) => {
    const side = ({ bid, ask }) => ['1,250', grouped(bid), grouped(ask), 25];
    return [
      '',
      '1,02,500',
      '-',
      '-',
      ...side(call),
      grouped(call.strike),
      ...side(put),
      '-',
      '-',
      4,
      '',
    ];
  }),
];

export function csv(rows, separator = ',', end = '\n') {
  const cell = (value) => (`${value}`.includes(separator) ? `"${value}"` : value);
  return rows.map((row) => row.map(cell).join(separator) + end).join('');
}
