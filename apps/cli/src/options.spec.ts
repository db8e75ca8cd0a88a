import { toMinutes, toNumber } from './options.js';

it.each([
  ['4000', 4000],
  ['.5', 0.5],
  ['-1e3', -1000],
])('reads the number %s', (text, value) => {
  expect(toNumber(text)).toBe(value);
});

it.each(['', '4,000', '0x10', 'Infinity', '1e999', '-1e999'])('refuses %j as a number', (text) => {
  expect(() => toNumber(text)).toThrow(/plain number/);
});

it.each([
  ['0', 0],
  ['90s', 1.5],
  ['1.1h', 66],
  ['0.7d', 1008],
  ['2w', 20_160],
])('reads the span %s exactly, since a window takes whole minutes', (text, minutes) => {
  expect(toMinutes(text)).toBe(minutes);
});
