import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readChain } from '../../src/hosts/chain/index.js';
import { PathwiseError } from '../../src/index.js';
import { failure } from '../support.js';
import * as layouts from './layouts.js';

const { csv, pairs, quotes, spot, today } = layouts;

test.each([
  ['today', layouts.cboe],
  ['in 2011', layouts.cboe2011],
  ['in 2009', layouts.cboe2009],
])('reads CBOE as it is %s', (_, rows) => {
  expect(readChain(csv(rows))).toEqual({ today, spot, quotes, skipped: [] });
});

test('reads Yahoo, whose options on a stock are American', () => {
  const american = quotes.map((quote) => ({ ...quote, exercise: 'american' }));
  expect(readChain(csv(layouts.yahoo))).toEqual({ quotes: american, skipped: [] });
  expect(readChain(csv(layouts.yahoo), { exercise: 'european' }).quotes[0].exercise).toBe(
    'european',
  );
});

test('reads Deribit, and turns the coin into money', () => {
  const inMoney = quotes.map(({ maturity, bid, ask, ...rest }) => ({
    ...rest,
    maturity: `${maturity}T08:00:00Z`,
    bid: expect.closeTo(bid, 9),
    ask: expect.closeTo(ask, 9),
  }));
  expect(readChain(csv(layouts.deribit))).toEqual({ spot, quotes: inMoney, skipped: [] });
});

test('reads NSE, once it is told the maturity', () => {
  expect(readChain(csv(layouts.nse), { maturity: '2027-03-19' }).quotes).toEqual(
    quotes.slice(0, 8),
  );
});

const plain = (header, row) =>
  csv([header.split(','), ...pairs.map(([call, put]) => row(call, put))]);

test.each([
  ['expiry,strike,call_bid,call_ask,put_bid,put_ask', false],
  ['[EXPIRE_DATE],[STRIKE],[P_BID],[P_ASK],[C_BID],[C_ASK]', true],
  ['Maturity,Strike (USD),Bid (Call),Ask (Call),Bid (Put),Ask (Put)', false],
  ['maturity,K,bid,ask,bid.1,ask.1', false],
  ['maturity,K,bid,ask,bid,ask', true],
])('tells calls from puts in %s', (header, putsFirst) => {
  const file = plain(header, (...pair) => {
    const [first, second] = putsFirst ? pair.toReversed() : pair;
    return [first.maturity, first.strike, first.bid, first.ask, second.bid, second.ask];
  });
  expect(readChain(file).quotes).toEqual(expect.arrayContaining(quotes));
});

test.each([
  ['T,K,vol\n0.5,100,0.2', {}, { maturity: 0.5, volatility: 0.2 }],
  ['days;strike;IV\n73;100;20,5', {}, { maturity: 0.2, volatility: 0.205 }],
  ['tenor|strike|Implied Vol\n6M|100|1.5%', {}, { maturity: 0.5, volatility: 0.015 }],
  ['T   K  call\n1  100  7.5', {}, { maturity: 1, type: 'call', price: 7.5 }],
  ['sep=;\nT;K;cp;mid\n1;100;P;$1,207.50', {}, { maturity: 1, type: 'put', price: 1207.5 }],
  ['Expiry: 19 März 2027\nstrike,iv\n100,0.2', {}, { maturity: '2027-03-19', volatility: 0.2 }],
  [
    'Frist,Basis,Vola\n1,100,3',
    { columns: { years: 'Frist', strike: 'basis', volatility: 'Vola' }, percent: true },
    { maturity: 1, volatility: 0.03 },
  ],
  ['T;K;put\n1;100;1.250', { decimal: ',' }, { maturity: 1, type: 'put', price: 1250 }],
  [
    'expiry,K,iv\n02/03/2027,100,0.2',
    { dateOrder: 'day-first' },
    { maturity: '2027-03-02', volatility: 0.2 },
  ],
  [
    'date,T,K,iv\n2027-01-03,1,100,0.3\n2027-01-04,1,100,0.2',
    { today },
    { maturity: 1, volatility: 0.2 },
  ],
])('reads the table %j', (file, options, quote) => {
  expect(readChain(file, options).quotes).toEqual([{ strike: 100, ...quote }]);
});

test.each([
  ...['3/19/2027', '19/03/27', '19.03.2027', '2027/3/19', '20270319', '46465', '1805414400'],
  ...['19-MAR-2027', '19Mar27', 'March 19th, 2027', 'Friday, 19 March 2027', '19 mars 2027'],
  ...['2027-03-19 00:00:00', '2027-03-19T00:00:00-04:00', '2027年3月19日', '3/19/2027 4:00 PM'],
])('reads the date %s', (date) => {
  const [quote] = readChain(
    csv([
      ['expiry', 'strike', 'iv'],
      [date, 100, 0.2],
    ]),
  ).quotes;
  expect(quote.maturity).toBe('2027-03-19');
});

test('the way in which a file was saved changes nothing', () => {
  const encodings = {
    text: (text) => text,
    marked: (text) => Buffer.from(`\ufeff${text}`),
    latin: (text) => Buffer.from(text, 'latin1'),
    little: (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
    big: (text) => Buffer.from(text, 'utf16le').swap16(),
  };
  const ways = fc.record({
    separator: fc.constantFrom(',', ';', '\t', '|'),
    end: fc.constantFrom('\n', '\r\n', '\r', '\n\n'),
    marks: fc.constantFrom('.', '.,', ',', ',.', ',\u00a0', ".'"),
    letters: fc.constantFrom('toString', 'toUpperCase', 'toLowerCase'),
    encoding: fc.constantFrom(...Object.keys(encodings)),
  });
  const property = fc.property(ways, ({ separator, end, marks, letters, encoding }) => {
    const [decimal, thousands = ''] = marks;
    const spelt = (cell) =>
      typeof cell === 'string'
        ? cell[letters]()
        : cell
            .toLocaleString('en-US')
            .replace(/[.,]/g, (mark) => (mark === '.' ? decimal : thousands));
    const rows = [['Café report of 2020-01-01'], ...layouts.cboe].map((row) => row.map(spelt));
    const chain = readChain(encodings[encoding](csv(rows, separator, end)));
    expect(chain).toEqual({ today, spot, quotes, skipped: [] });
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test('every row that gives no quote has its line and reason', () => {
  const header = 'expiry,strike,type,bid,ask';
  const rows = {
    '2027-03-19,100,call,-,0.05': undefined,
    '2027-03-19,100,call,2,1': 'the bid 2 is above the ask 1',
    '2027-03-19,100,put,0,0': 'no ask',
    '2027-03-19,100,put,=A1,2': 'the bid "=A1" is not a number of 0 or more',
    '2027-03-19,100,future,1,2': 'the type "future" is neither call nor put',
    '2027-02-30,100,put,1,2': 'the maturity "2027-02-30" is neither a date nor a number',
    '2026-12-18,100,put,1,2': 'expires today, or has expired',
    '2027-03-19,1,100,put,1,2': 'has 6 cells, and the header 5',
    [header]: 'repeats the header',
    'Total,,,9,9': 'no strike',
  };
  const chain = readChain([header, '', ...Object.keys(rows)].join('\r\n'), { today });
  expect(chain.quotes).toEqual([
    { maturity: '2027-03-19', strike: 100, type: 'call', bid: 0, ask: 0.05 },
  ]);
  expect(chain.skipped).toEqual(
    Object.values(rows)
      .map((reason, i) => ({ line: i + 3, reason }))
      .slice(1),
  );
});

test.each([
  ['a,b\n1,2', 'options.columns', '"a", "b"'],
  ['T,K,price\n1,100,5', 'options.columns', 'calls from puts'],
  ['maturity,K,iv\n30,100,0.2', 'options.columns', 'days or years'],
  ['K,iv\n100,0.2', 'options.maturity', 'when its options expire'],
  ['expiry,K,iv\n02/03/2027,100,0.2', 'options.dateOrder', '"02/03/2027"'],
  ['T;K;put\n1;100;1.250', 'options.decimal', '1.25 or 1250'],
  ['T,K,iv\n1,100,3', 'options.percent', '3% or 300%'],
  ['instrument,mark\nBTC-19MAR27-60000-C,0.1', 'options.spot', 'in the coin'],
  ['date,T,K,iv\n2027-01-03,1,100,0.2\n2027-01-04,1,100,0.2', 'options.today', '2 days'],
  ['ticker,T,K,iv\nACME,1,100,0.2\nZETA,1,100,0.2', 'file', 'one underlying'],
  ['T,K,iv\n1,100,0.2\n1,"100,0.2\n1,100,0.2', 'file', 'line 3'],
  ['T,K,iv\n', 'file', 'no usable quote'],
  ['', 'file', 'is empty'],
  ['PK\x03\x04', 'file', 'save it as CSV'],
])('refuses %j', async (file, path, words) => {
  const error = await failure(() => readChain(file));
  expect([error.path, error.message]).toEqual([path, expect.stringContaining(words)]);
});

test('refuses a file past its limits', async () => {
  for (const file of [new Uint8Array(32_000_001), '\n'.repeat(200_001)])
    expect((await failure(() => readChain(file))).code).toBe('LIMIT');
});

test('a damaged file gives finite quotes or a plain error', () => {
  const files = fc.constantFrom(
    ...[layouts.cboe, layouts.cboe2011, layouts.deribit].map((rows) => csv(rows)),
  );
  const property = fc.property(files, fc.nat(), fc.nat(30), fc.string(), (file, at, cut, added) => {
    const start = at % file.length;
    try {
      const chain = readChain(file.slice(0, start) + added + file.slice(start + cut));
      expect(JSON.parse(JSON.stringify(chain))).toEqual(chain);
    } catch (error) {
      expect(error).toBeInstanceOf(PathwiseError);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});
