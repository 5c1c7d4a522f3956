// A case for each option of each declared question, and the days of data on which each of them has an effect.
import { QUESTIONS } from '../../dist/query/database.js';
import { ns, soa } from '../support/index.js';

const day = (apex, serial, hosts) =>
  soa(serial, apex) +
  Object.entries(hosts)
    .map(([label, host]) => ns(`${label}.${apex}`, `ns.${host}`))
    .join('') +
  soa(serial, apex);
const [A, B, GONE] = ['a.example', 'b.example', 'gone.com'];
const KEPT = { acmebank: A, 'acme-bank': A, 'green-tea': B, tea4two: B, orphan: GONE, 'lost-1': GONE };

/** Each is a zone, its file and the load's options. */
export const LOADS = [
  ['com', { ...KEPT, tea: A, zebra: A, back: B, 'acmebank-24': B, gone: A }],
  ['net', { acmebank: A, tea: B }],
  ['com', { ...KEPT, tea: B, acmebanks: A, 'acmebank-1': B, gone: A }],
  ['net', { acmebank: A, tea: A, acmebanks: B, stray: GONE }],
  ['com', { ...KEPT, tea: A, back: B, acmebanks: B, myacmebank: A, 'acmebank-24': B, acmebanq: A }],
].map(([zone, hosts], index) => {
  const serial = (index >> 1) + 1;
  return [zone, day(zone, serial, hosts), { date: `2020-01-0${serial}`, nameservers: true, force: true }];
});

const ARGUMENTS = {
  names: ['acmebank.com', 'tea.com', 'zebra.com', 'tea.net'],
  name: 'acmebank.com',
  text: '',
  host: A,
  brands: ['acmebank'],
  number: 3,
};

/** For each option: a value, and any other options that it needs to have an effect. */
const SAMPLES = {
  zone: ['net'],
  limit: [1],
  asOf: ['2020-01-01'],
  since: ['latest'],
  until: ['2020-01-02'],
  keyword: [['banks', 'm*']],
  exclude: [['banks', 'm*']],
  regex: [true, { keyword: ['^ac.*s\\.'] }],
  minLength: [10],
  maxLength: [9],
  noDigits: [true],
  noHyphens: [true],
  words: [['acmebanks']],
  kind: ['moved'],
  nameservers: [true],
  ns: [[A]],
  cameTo: [[A]],
  left: [[B, 'c.example']],
  excludeNs: [[B, 'c.example']],
  new: [true, { since: '2020-01-01' }],
  returned: [true],
  firstSeen: [true],
  minAge: [1],
  maxAge: [1],
  'status.zone': ['net', { maxAge: 1 }],
  'status.limit': [1, { maxAge: 1 }],
  'watch.minAge': [1, { all: true }],
  'dangling.keyword': [['orph', 'm*']],
  'dangling.exclude': [['orph', 'm*']],
  'dangling.regex': [true, { keyword: ['^orph'] }],
  'dangling.maxLength': [5],
  'dangling.words': [['stray']],
  all: [true],
  rank: [true],
  minScore: [90],
  detail: [true],
  ids: [true],
  seed: ['8'],
};
const ALWAYS = { random: { seed: '7' } };

/** `others` are the options without the one that is tried. Options that the library lacks have tests of their own. */
export const CASES = Object.entries(QUESTIONS)
  .filter(([name]) => !['extent', 'caveats'].includes(name))
  .flatMap(([name, question]) =>
    Object.entries(question.options)
      .filter(([option, { doors }]) => option !== question.argument && !doors)
      .map(([option]) => {
        const [value, more] = SAMPLES[`${name}.${option}`] ?? SAMPLES[option] ?? [];
        const others = { ...ALWAYS[name], ...more };
        const args = question.argument ? [ARGUMENTS[question.argument]] : [];
        return { title: `${name} ${option}`, name, question, args, others, options: { ...others, [option]: value } };
      }),
  );

/** The answer of a database or of shards, with a list as an array. */
export async function answerOf(source, { name, args }, options) {
  const answer = await source[name](...args, options);
  if (!(answer[Symbol.iterator] ?? answer[Symbol.asyncIterator])) return answer;
  const rows = [];
  for await (const row of answer) rows.push(row);
  return rows;
}
