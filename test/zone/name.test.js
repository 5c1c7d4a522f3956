import { expect, test } from 'vitest';
import { isWithin, lastLabel, parentOf, parseName, tryName } from '../../dist/zone/name.js';

test.each([
  ['Example.COM.', 'example.com'],
  ['.', '.'],
  ['\\065b', 'ab'],
  ['\\a\\-b', 'a-b'],
  ['a\\.b.com', 'a\\.b.com'],
  ['a\\046b', 'a\\.b'],
  ['a\\\\.b', 'a\\\\.b'],
  ['a\\032b\\255', 'a\\032b\\255'],
  ['a\\"\\(\\;b', 'a\\"\\(\\;b'],
  ['a@b$c', 'a\\@b\\$c'],
  ['0/25.2.0.192.in-addr.arpa', '0/25.2.0.192.in-addr.arpa'],
  ['BÜCHER.de', 'xn--bcher-kva.de'],
  ['bu\u0308cher。de', 'xn--bcher-kva.de'],
  ['faß.de', 'xn--fa-hia.de'],
  ['１２３.com', '123.com'],
])('%s is stored as %s', (written, stored) => {
  expect(tryName(written)).toBe(stored);
});

test.each([
  '',
  'a..b',
  '.a',
  'x'.repeat(64),
  '\\256',
  '\\12',
  'a\\',
  'a"b',
  'a\0b',
  'a b',
  'ü%41.de',
  `${'a.'.repeat(127)}a`,
])('%j is no name', (text) => {
  expect(tryName(text)).toBeUndefined();
});

test('lengths count bytes, not escapes', () => {
  const label = '\\000'.repeat(63);
  expect(parseName([label, label, label, '\\000'.repeat(61)].join('.')).name).toHaveLength(250 * 4 + 3);
  expect(() => parseName([label, label, label, '\\000'.repeat(62)].join('.'))).toThrow();
});

test('an escaped dot does not end a label', () => {
  expect(parentOf('a\\.b.com')).toBe('com');
  expect(lastLabel('x.a\\.com')).toBe('a\\.com');
  expect([isWithin('a\\.com', 'com'), isWithin('a\\\\.com', 'com'), isWithin('telecom', 'com')]).toEqual([
    false,
    true,
    false,
  ]);
});
