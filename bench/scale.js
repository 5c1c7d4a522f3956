// Loads a generated zone the size of .com, then its next day, and asks each question of it. Needs about 60 GB of disk.
import { statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import Database from 'better-sqlite3';
import { program } from 'commander';
import { generate, loading, mustEqual, printTable, shell, timeInRounds, workIn, zoneload } from './measure.js';

const { domains, piped, runs, dir } = program
  .option('--domains <n>', 'the size of the zone', Number, 160_000_000)
  .option('--piped <n>', 'the size of a last zone, which is piped straight from the generator', Number, 270_000_000)
  .option('--runs <n>', 'trials of each first load', Number, 3)
  .option('--dir <path>', 'a folder on the disk to test', tmpdir())
  .parse()
  .opts();

function checkIntegrity() {
  const db = new Database('out.db', { readonly: true });
  mustEqual('integrity_check', db.pragma('integrity_check', { simple: true }), 'ok');
  const count = db.prepare('SELECT count(*) FROM domains').pluck().get();
  db.close();
  console.log(`integrity_check is ok, and the view has ${count} domains.\n`);
  return count;
}

function report(results, sizeOf) {
  printTable(
    ['case', 'seconds', 'range', 'ns a domain', 'peak MB', 'size MB'],
    Object.entries(results).map(([name, { seconds, range, megabytes, bytes }]) => {
      const each = sizeOf && Math.round((seconds * 1e9) / sizeOf(name));
      return [
        name,
        seconds.toFixed(2),
        range,
        each ?? null,
        Math.round(megabytes),
        bytes ? Math.round(bytes / 1e6) : null,
      ];
    }),
  );
}

workIn(dir);
const small = Math.ceil(domains / 16);
const counts = shell(
  `{ ${generate} --domains ${domains} --next-day day2.txt 2>&1; } & ${generate} --domains ${domains} day1.txt; wait`,
);
const next = Number.parseInt(counts, 10);
shell(`${generate} --domains ${small} small.txt`);
console.log(`day1.txt has ${statSync('day1.txt').size} bytes.\n`);

for (const strategy of ['bulk', 'pages']) {
  const ofSmall = loading(`small.txt --strategy ${strategy}`, small);
  // The large file pushes the small one out of the cache, which would flatter the ratio.
  ofSmall.before += '; cat small.txt > /dev/null';
  const cases = {
    [`${strategy}, ${small}`]: ofSmall,
    [`${strategy}, ${domains}`]: loading(`day1.txt --strategy ${strategy}`, domains),
  };
  report(timeInRounds(cases, runs), (name) => Number(name.split(', ')[1]));
  mustEqual('the count', checkIntegrity(), domains);
}

report(timeInRounds({ 'next day': { ...loading('day2.txt', next), before: 'rm day1.txt' } }, 1), () => next);
mustEqual('the count', checkIntegrity(), next);
const ask = (questions) => {
  const cases = questions.map((question) => [question, { run: `${zoneload} ${question} --db out.db | wc -l` }]);
  report(timeInRounds(Object.fromEntries(cases), 1));
};
ask([
  'stats',
  'lookup example.com',
  "search 'abcd*'",
  'random -n 100',
  'similar example.com',
  'changes',
  'search greenbank',
  'export',
  'stats --detail',
  "query 'SELECT * FROM random_domain'",
]);

report(timeInRounds({ '--nameservers': loading('day2.txt --nameservers', next) }, 1), () => next);
ask(['ns', 'ns dns900.example']);

const fromPipe = loading('-', piped);
const run = `${generate} --domains ${piped} - | ${fromPipe.run}`;
report(
  timeInRounds({ [`${piped} through a pipe`]: { ...fromPipe, before: 'rm -f day2.txt out.db', run } }, 1),
  () => piped,
);
mustEqual('the count', checkIntegrity(), piped);
