import { expect, test } from 'vitest';
import { openDays } from '../../src/base/dates/calendars.js';
import { daysOf, isoOf } from '../../src/base/dates/days.js';
import { daysOfRule } from '../../src/base/dates/schedule.js';
import { readData } from '../support.js';

const quantLib = readData('dates');
const datesOf = (rule) => [...daysOfRule(rule)].map(isoOf);

test.each([
  // That version of QuantLib is older than the day of mourning for President Carter.
  ['NYSE', ['2025-01-09']],
  ['TARGET', []],
])('%s agrees with QuantLib on every day from 2000 to 2060', (name, newer) => {
  const [isOpen, isWeekday] = [openDays(name), openDays()];
  const closed = [];
  for (let day = daysOf('2000-01-01'); day <= daysOf('2060-12-31'); day++) {
    const weekend = [0, 6].includes(new Date(isoOf(day)).getUTCDay());
    if (weekend ? isOpen(day) || isWeekday(day) : !isOpen(day)) closed.push(isoOf(day));
  }
  expect(closed).toEqual([...quantLib.holidays[name].split(' '), ...newer].sort());
});

test('schedules agree with QuantLib', () => {
  for (const row of quantLib.schedules) {
    const [from, to, every, calendar, roll, ...dates] = row.split(' ');
    expect(datesOf({ from, to, every, calendar, roll }), row).toEqual([...new Set(dates)]);
  }
});

test.each([
  ['2027-12-31', '2028-03-31', '1M', 'none', '2027-12-31 2028-01-31 2028-02-29 2028-03-31'],
  ['2028-02-29', '2032-02-29', '2Y', 'none', '2028-02-29 2030-02-28 2032-02-29'],
  ['2027-01-31', '2027-03-15', '1M', undefined, '2027-01-29 2027-02-26 2027-03-15'],
  ['2027-01-31', '2027-02-28', '1M', 'following', '2027-02-01 2027-03-01'],
  ['2027-01-02', '2027-01-09', '1W', 'preceding', '2027-01-01 2027-01-08'],
  ['2027-01-08', '2027-01-11', '1D', undefined, '2027-01-08 2027-01-11'],
  ['2027-01-09', '2027-01-12', 'business-day', 'preceding', '2027-01-11 2027-01-12'],
  ['2027-01-08', '2027-01-08', '1Y', undefined, '2027-01-08'],
])('from %s to %s every %s, rolled %s', (from, to, every, roll, dates) => {
  expect(datesOf({ from, to, every, roll })).toEqual(dates.split(' '));
});

test('a calendar may list its own holidays', () => {
  const rule = { from: '2027-01-04', to: '2027-01-06', every: 'business-day' };
  const calendar = { holidays: ['2027-01-05'] };
  expect(datesOf({ ...rule, calendar })).toEqual(['2027-01-04', '2027-01-06']);
});
