// Times zoneload beside other ways to get a zone's domains into a database, in one run, on one generated file.
import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { fileURLToPath } from 'node:url';
import { program } from 'commander';
import {
  generate,
  isInstalled,
  mustEqual,
  node,
  printTable,
  quote,
  shell,
  timeInRounds,
  workIn,
  zoneload,
} from './measure.js';

const { domains, runs, dir } = program
  .option('--domains <n>', 'the size of the zone', Number, 10_000_000)
  .option('--runs <n>', 'trials of each', Number, 5)
  .option('--dir <path>', 'a folder on the disk to test', tmpdir())
  .parse()
  .opts();

function findDuckdb() {
  if (isInstalled('duckdb')) return 'duckdb -csv -noheader';
  try {
    createRequire(import.meta.url).resolve('@duckdb/node-api');
    return `${node} ${quote(fileURLToPath(new URL('duckdb.cjs', import.meta.url)))}`;
  } catch {
    return undefined;
  }
}

/** Each tool finds its input in the cache, whatever ran before. The peers store the apex, so they have one row more. */
const trial = (run, count, rows) => ({
  before: 'rm -f out.db out.db-* out.db.wal; cat zone.txt* > /dev/null',
  run,
  check() {
    mustEqual(`the count after ${run}`, shell(count), rows);
    return { bytes: statSync('out.db').size };
  },
});
const ours = (args) =>
  trial(`${zoneload} ${args} --db out.db --quiet`, `${zoneload} search '' --count --db out.db`, domains);

const duckdb = findDuckdb();
const hasGzip = isInstalled('gzip');
const text = { 'zoneload (bulk)': ours('zone.txt'), 'zoneload --strategy pages': ours('zone.txt --strategy pages') };
const gzip = hasGzip
  ? {
      'zoneload (bulk), gzip': ours('zone.txt.gz'),
      'zoneload --strategy pages, gzip': ours('zone.txt.gz --strategy pages'),
    }
  : {};

workIn(dir);
if (['sqlite3', 'grep', 'cut', 'uniq'].every(isInstalled)) {
  const grep = `grep -F $'\\tin\\tns\\t'`;
  const store = `cut -f1 | uniq | sqlite3 out.db 'PRAGMA page_size = 16384' 'CREATE TABLE d (name TEXT PRIMARY KEY) WITHOUT ROWID' '.import /dev/stdin d'`;
  const count = `sqlite3 out.db 'SELECT count(*) FROM d'`;
  text['grep | cut | uniq | sqlite3'] = trial(`${grep} zone.txt | ${store}`, count, domains + 1);
  if (hasGzip)
    gzip['gzip -dc | grep | cut | uniq | sqlite3'] = trial(
      `gzip -dc zone.txt.gz | ${grep} | ${store}`,
      count,
      domains + 1,
    );
} else console.log('Skipped the pipeline: it needs sqlite3, grep, cut and uniq.');
if (!hasGzip) console.log('Skipped gzip input: gzip is not installed.');
if (duckdb) {
  const columns = "{name: 'TEXT', ttl: 'TEXT', class: 'TEXT', type: 'TEXT', data: 'TEXT'}";
  const csv = `read_csv('zone.txt', delim = '\t', header = false, quote = '', escape = '', auto_detect = false, columns = ${columns})`;
  const sql = `CREATE TABLE d AS SELECT DISTINCT name FROM ${csv} WHERE type = 'ns'`;
  text['DuckDB read_csv'] = trial(
    `${duckdb} out.db ${quote(sql)}`,
    `${duckdb} out.db 'SELECT count(*) FROM d'`,
    domains + 1,
  );
} else console.log('Skipped DuckDB: install its command, or put @duckdb/node-api on NODE_PATH.');

shell(`${generate} --domains ${domains} zone.txt${hasGzip ? ' && gzip -k zone.txt' : ''}`);
const results = timeInRounds({ ...text, ...gzip }, runs);
for (const names of [text, gzip].map(Object.keys).filter((group) => group.length > 0)) {
  const peer = Math.min(...names.filter((name) => !name.startsWith('zoneload')).map((name) => results[name].seconds));
  printTable(
    ['tool', 'seconds', 'range', 'speed-up over the fastest peer', 'bytes a domain', 'peak MB'],
    names.map((name) => {
      const { seconds, range, bytes, megabytes } = results[name];
      return [
        name,
        seconds.toFixed(2),
        range,
        Number.isFinite(peer) ? (peer / seconds).toFixed(2) : '',
        (bytes / domains).toFixed(1),
        Math.round(megabytes) || null,
      ];
    }),
  );
}
console.log(`The peers do less: they check no line, expect exactly this layout, keep final dots and the apex, and store no ids,
dates or history. The pipeline needs each domain's lines together, and is one transaction that cannot resume.
DuckDB takes any order, as zoneload does, but writes its own format, with no index.`);
