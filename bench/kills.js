// Kills loads with SIGKILL at random moments. After each kill, readers must see one whole day, in an intact database.
import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { copyFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { fileURLToPath } from 'node:url';
import Database from 'better-sqlite3';
import { program } from 'commander';
import { mix } from '../dist/generate/labels.js';
import { writeZone } from '../dist/generate/zone.js';
import { mustEqual, shell, workIn } from './measure.js';

const { kills, seed, dir } = program
  .option('--kills <n>', 'how many', Number, 200)
  .option('--seed <n>', 'chooses the settings and the moments', Number, 1)
  .option('--dir <path>', 'a folder on the disk to test', tmpdir())
  .parse()
  .opts();
const executable = fileURLToPath(new URL('../bin/zoneload.js', import.meta.url));
const HOST = 'ns11.bighost.example';
let draws = 0;
const below = (bound) => mix(draws++, seed) % bound;

/** Resolves to whether the process was killed. */
function load(args, killAfterMs) {
  const child = spawn(process.execPath, [executable, ...args, '--force'], { stdio: 'ignore' });
  const timer = killAfterMs && setTimeout(() => child.kill('SIGKILL'), killAfterMs);
  return new Promise((resolve, reject) => {
    child.on('exit', (status, signal) => {
      clearTimeout(timer);
      if (status) reject(new Error(`${args.join(' ')} ended with ${status}`));
      else resolve(signal !== null);
    });
  });
}

function contents() {
  const db = new Database('domains.db', { readonly: true });
  const hash = createHash('sha256');
  mustEqual('integrity_check', db.pragma('integrity_check', { simple: true }), 'ok');
  for (const rows of [
    'domain || first_seen AS line FROM domains',
    'domain || change AS line FROM changes',
    `domain AS line FROM nameservers WHERE nameserver = '${HOST}' AND domain LIKE '%.com'`,
  ]) {
    hash.update(db.prepare(`SELECT coalesce(group_concat(line), '') FROM (SELECT ${rows} ORDER BY 1)`).pluck().get());
  }
  db.close();
  return hash.digest('hex');
}

workIn(dir);
const domains = 200_000;
for (const order of ['bytes', 'dnssec', 'unsorted']) {
  writeZone(`1-${order}`, { domains, order });
  writeZone(`2-${order}`, { domains, order, nextDay: true });
}
writeZone('0', { domains: 10, apex: 'net' });
shell('gzip -c 1-bytes > 1-gzip; gzip -c 2-bytes > 2-gzip');
const argsOf = (day, file) => [file, '--nameservers', '--date', `2026-01-0${day + 1}`];
// The first nameservers of a database are written in another way than later ones.
await load(['0', '--date', '2026-01-01', '--db', 'start-bare.db']);
const expected = [];
for (const [day, file] of ['0', '1-bytes', '2-bytes'].entries()) {
  await load(argsOf(day, file));
  expected.push(contents());
  if (day === 0) copyFileSync('domains.db', 'start.db');
}
const served = shell(`sqlite3 domains.db "SELECT count(*) > 1000 FROM nameservers WHERE nameserver = '${HOST}'"`);
mustEqual(`whether ${HOST} serves many domains`, served, 1);

let killed = 0;
let loads = 0;
while (killed < kills) {
  shell(`rm -f domains.db domains.db-*; cp ${['start.db', 'start-bare.db'][below(2)]} domains.db`);
  for (const day of [1, 2]) {
    const file = `${day}-${['bytes', 'dnssec', 'unsorted', 'gzip'][below(4)]}`;
    const args = [...argsOf(day, file), '--batch-size', String([300, 3000, 50_000][below(3)])];
    for (let tries = 0; await load(args, 150 + below(600) + 50 * tries); tries++) {
      killed++;
      if (![day - 1, day].includes(expected.indexOf(contents())))
        throw new Error(`readers see part of ${args.join(' ')}`);
    }
    mustEqual(`the contents after ${args.join(' ')}`, contents(), expected[day]);
    loads++;
  }
}
console.log(`${killed} kills in ${loads} loads: every state was whole, and every integrity_check ok.`);
