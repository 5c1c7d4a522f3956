import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { discardJobs, retryJobs } from '../../dist/index.js';
import { lockForLoading } from '../../dist/store/file/lock.js';
import { channelTo, describeWithBroker, sharedBroker, unique } from '../support/broker.js';
import { startCzds } from '../support/czds.js';
import { executable, lines, ns, root, scratch, soa } from '../support/index.js';
import { cluster, day, eventually, watched, zoneOn } from './support.js';

async function serve(handler) {
  const server = createServer(handler).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close().closeAllConnections());
  await once(server, 'listening');
  return `127.0.0.1:${server.address().port}`;
}

describeWithBroker('submit, worker and jobs', () => {
  const broker = sharedBroker();
  const causeOf = async (submission) => (await submission).report.inputs[0].error?.message;
  const send = async (c, ...bodies) => {
    const channel = await channelTo(broker.url);
    for (const body of bodies)
      channel.sendToQueue(
        `zoneload.jobs.v1.${c.names[0]}`,
        Buffer.from(typeof body === 'string' ? body : JSON.stringify(body)),
      );
    await channel.waitForConfirms();
  };

  test('folders that were queued with no worker up end on two shards as in one database', async () => {
    const c = cluster(broker, 2);
    for (const n of [1, 2, 3]) {
      for (const apex of ['com', 'net', 'org', 'co.uk']) c.put(`${n}/${apex}.txt.gz`, gzipSync(zoneOn(n, apex)));
    }
    const { stdout } = c.run(['submit', 'inbox/1', '--date', day(1), ...c.flags]);
    expect(stdout).toBe(c.names.map((shard) => `Queued 2 jobs on the shard ${shard}\n`).join(''));
    for (const n of [2, 3]) await c.submit(c.path(`inbox/${n}`), { date: day(n) });
    expect(await c.jobs()).toEqual(
      c.names.map((shard) => ({ shard, state: 'down', worker: null, waiting: 6, dead: [] })),
    );
    for (const shard of c.names) c.worker({ shard });
    await c.settled();
    await c.expectSameAsOne([1, 2, 3].map((n) => [n, day(n)]));
    for (const [zone, shard] of Object.entries(c.placed()))
      expect(c.rows('SELECT DISTINCT zone FROM domains', c.dbOf(shard))).toContain(zone);
    expect((await c.start(['jobs', ...c.flags]).ended).stdout).toMatch(
      new RegExp(`${c.names[1]} +up +0 +0 .*\\.db +idle`),
    );
  });

  test("--wait prints the load's report and gives its status, and the load's flags travel", async () => {
    const c = cluster(broker);
    const worker = c.startWorker();
    const wait = (n, ...flags) => {
      c.put(`${n}.txt`, zoneOn(n));
      return c.run(['submit', `${n}.txt`, '--zone', 'com', '--date', day(n), '--wait', ...c.flags, ...flags]);
    };
    expect(wait(2, '--nameservers')).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^Loaded 2\.txt into .*domains +40/s),
    });
    expect(JSON.parse(wait(3, '--json').stdout)).toMatchObject({
      domains: 40,
      inputs: [{ source: '3.txt', added: 2, date: day(3) }],
    });
    expect(wait(1)).toMatchObject({ status: 1, stderr: expect.stringMatching(/^zoneload: 1\.txt: .*--force/) });
    expect(wait(4, '--allow-include')).toMatchObject({ status: 2, stderr: expect.stringContaining('$INCLUDE') });
    expect(c.rows('SELECT count(*) FROM nameservers', c.dbOf(c.names[0]))).toEqual(['40']);
    c.put('list.txt', 'net.example\n');
    const reversed = ['--zone', 'net', '--list', 'names', '--label-order', 'reversed', '--wait', ...c.flags];
    expect(c.run(['submit', 'list.txt', ...reversed]).stderr).toBe('');
    expect(c.domains(c.dbOf(c.names[0]))).toContain('example.net');
    worker.kill('SIGTERM');
    expect(await worker.ended).toMatchObject({
      status: 143,
      stdout: expect.stringContaining('Loaded com of 2026-01-03'),
    });
  });

  test("status names a job's unreadable file once, with the job's id", async () => {
    const c = cluster(broker);
    c.worker();
    c.put('com.txt', '');
    const { jobs, report } = await c.submit('com.txt', { zone: 'com', date: day(1), wait: true });
    expect(report.inputs).toMatchObject([{ source: 'com.txt', error: { message: 'com.txt: the input is empty' } }]);
    const { stdout } = c.run(['status', '--db', c.dbOf(c.names[0]), '--format', 'table']);
    expect(stdout).toContain(`  reason  com.txt (job ${jobs[0].id}): the input is empty\n`);
  });

  test("the manual's walk-through ends with an answer from two shards", async () => {
    const s = scratch();
    symlinkSync(join(root, 'data-samples'), s.path('data-samples'));
    const [, steps] = /```sh\n(# two-shards\.sh.*?)```/s.exec(readFileSync(join(root, 'docs/rabbitmq.md'), 'utf8'));
    const suffix = unique('');
    const script = `set -e; zoneload() { '${process.execPath}' '${executable}' "$@"; }
      ${steps.replace(/(?<="|--shard )[ab](?=[" ])/g, `$&${suffix}`).trim()} > answer`;
    const shell = watched(
      spawn('sh', ['-c', script], { cwd: s.dir, detached: true, env: { ...process.env, AMQP_URL: broker.url } }),
    );
    onTestFinished(() => process.kill(-shell.pid, 'SIGKILL'));
    expect((await once(shell, 'exit'))[0], shell.said).toBe(0);
    const expected = ['a.db', 'b.db'].map((db) => s.domains(s.path(db)).filter((name) => name.includes('coffee')));
    expect(expected.map((names) => names.length > 0)).toEqual([true, true]);
    expect(lines(readFileSync(s.path('answer'), 'utf8')).sort()).toEqual(expected.flat().sort());
  });

  test('submits that run at once agree on the shards', async () => {
    const c = cluster(broker, 2);
    const lists = ['a,b,c', 'c,d,e', 'e,f,a', 'g,b,h'];
    const runs = lists.map((zones) => c.start(['submit', '{zone}.txt', '--zone', zones, '--json', ...c.flags]).ended);
    const jobs = (await Promise.all(runs)).flatMap(({ stdout }) => JSON.parse(stdout).jobs);
    expect(Object.keys(c.placed()).sort().join('')).toBe('abcdefgh');
    expect(jobs.map(({ shard }) => shard)).toEqual(jobs.map(({ zone }) => c.placed()[zone]));
  });

  test('a job that is delivered twice loads once, after a later day and a restart too', async () => {
    const c = cluster(broker);
    await c.jobs();
    const [first, second] = [1, 2].map((n) => {
      c.put(`${n}.txt`, zoneOn(n));
      return { version: 1, id: `job${n}`, zone: 'com', source: `${n}.txt`, date: day(n), options: { force: true } };
    });
    await send(c, first, first, second);
    const worker = c.worker();
    await c.settled();
    await worker.stop();
    await send(c, first);
    const next = c.worker();
    await c.settled();
    expect(next.jobs.at(-1)).toEqual({ status: 'repeated', id: 'job1', zone: 'com' });
    await c.expectSameAsOne([1, 2].map((n) => [`${n}.txt`, day(n)]));
  });

  test('a passing failure is retried in place, and the later days wait behind it', async () => {
    const c = cluster(broker);
    const worker = c.worker();
    await eventually(() => worker.ready);
    const unlock = lockForLoading(c.dbOf(c.names[0]));
    for (const n of [1, 2, 3]) await c.submit(c.put(`${n}.txt`, zoneOn(n)), { date: day(n) });
    await eventually(() => worker.notices.length >= 2);
    const [{ waiting, worker: status }] = await c.jobs();
    expect([waiting, status]).toMatchObject([
      2,
      { loading: [{ date: day(1) }], retrying: expect.stringContaining('another load') },
    ]);
    unlock();
    await c.settled();
    await c.expectSameAsOne([1, 2, 3].map((n) => [`${n}.txt`, day(n)]));
  });

  test('the dead keep their reasons, hold nothing up, and can be submitted again or discarded', async () => {
    const c = cluster(broker);
    c.put('net.txt.gz', gzipSync(zoneOn(1, 'net')).subarray(0, 99));
    c.put('shrunk.txt', zoneOn(2, 'com', 4000).replace(/^d000[1-3].*\n/gm, ''));
    await c.submit(c.put('com.txt', zoneOn(1, 'com', 4000)), { date: day(1) });
    await send(c, 'not \u001b[2J JSON', { version: 2 });
    const [bad] = (await c.submit('net.txt.gz', { date: day(1) })).jobs;
    const [refused] = (await c.submit('shrunk.txt', { zone: 'com', date: day(2) })).jobs;
    await c.submit(c.put('org.txt', zoneOn(1, 'org')), { date: day(1) });
    c.worker();
    const [{ dead }] = await c.settled();
    expect(dead.map(({ error }) => error.message).sort()).toEqual(
      [/^net\.txt\.gz: /, /^shrunk\.txt: .*--force/, /malformed/, /unknown version/].map((reason) =>
        expect.stringMatching(reason),
      ),
    );
    expect((await c.start(['jobs', ...c.flags]).ended).stdout).toMatch(
      new RegExp(`Dead jobs.*${refused.id} .* com +${day(2)} +shrunk`, 's'),
    );

    c.put('net.txt.gz', gzipSync(zoneOn(1, 'net')));
    await retryJobs({ ...c.common, ids: [bad.id] });
    expect((await c.start(['jobs', '--retry', '--force', refused.id, ...c.flags]).ended).stdout).toBe(
      'Queued 1 dead job\n',
    );
    await c.settled();
    expect(c.rows('SELECT zone, count(*) FROM domains GROUP BY 1', c.dbOf(c.names[0]))).toEqual([
      'com|1000',
      'net|40',
      'org|40',
    ]);
    await expect(discardJobs({ ...c.common, ids: [bad.id] })).rejects.toThrow(/no dead job/);
    expect(await discardJobs(c.common)).toHaveLength(2);
    expect((await c.jobs())[0].dead).toEqual([]);
  });

  test('a job loads nothing from outside the inbox, by $INCLUDE, or into another zone', async () => {
    const c = cluster(broker);
    c.worker();
    const outside = c.write('outside.txt', zoneOn(1));
    symlinkSync(outside, c.path('inbox/link.txt'));
    c.put('include.txt', `${soa()}$INCLUDE ${c.write('part.txt', ns('secret.com'))}\n${soa()}`);
    c.put('net.txt', zoneOn(1, 'net'));
    c.put('list.txt', 'a.com\nb.net\n');
    const sources = ['../outside.txt', outside, 'link.txt', 'include.txt', 'net.txt', 'list.txt'];
    const { report } = await c.submit(sources, { zone: 'com', wait: true });
    expect(report.inputs.map(({ error }) => error?.message)).toEqual(
      [/outside/, /outside/, /outside/, /INCLUDE/, /net.*com|com.*net/, /net.*com|com.*net/].map((reason) =>
        expect.stringMatching(reason),
      ),
    );
    expect(c.domains(c.dbOf(c.names[0]))).toEqual([]);
  });

  test("a job cannot have its report sent to another queue than a submit's", async () => {
    const c = cluster(broker);
    await c.jobs();
    const channel = await channelTo(broker.url);
    const { queue } = await channel.assertQueue(unique('other'), { exclusive: true });
    channel.sendToQueue(`zoneload.jobs.v1.${c.names[0]}`, Buffer.from('{}'), { replyTo: queue });
    await channel.waitForConfirms();
    const worker = c.worker();
    await eventually(() => worker.jobs.length > 0);
    await c.settled();
    expect((await channel.checkQueue(queue)).messageCount).toBe(0);
  });

  test('a URL is fetched from allowed hosts only, through cuts and busy spells, and its token is not kept', async () => {
    const c = cluster(broker);
    let strays = 0;
    const other = await serve((_, response) => response.end(zoneOn(++strays)));
    let tries = 0;
    const host = await serve(({ url }, response) => {
      if (url === '/away') response.writeHead(302, { location: `http://${other}/` }).end();
      else if (url === '/moved?token=secret') response.writeHead(302, { location: '/com' }).end();
      else if (url !== '/com') response.writeHead(404).end();
      else if (++tries === 1) response.writeHead(503).end();
      else if (tries === 2) response.writeHead(200, { 'content-length': 9999 }).write(soa(), () => response.destroy());
      else response.end(gzipSync(zoneOn(1)));
    });
    c.worker({ allowHosts: [host] });
    const wait = (url) => c.submit(`http://${url}`, { zone: 'com', wait: true });
    expect(await causeOf(wait(`${other}/`))).toMatch(/does not allow/);
    expect(await causeOf(wait(`${host}/away`))).toMatch(/redirects to/);
    expect(await causeOf(wait(`${host}/none?token=secret`))).toMatch(/none: .*404/);
    const [{ id, status }] = (await wait(`${host}/moved?token=secret`)).jobs;
    expect([status, strays]).toEqual(['done', 0]);
    expect(c.rows('SELECT source FROM loads', c.dbOf(c.names[0]))).toEqual([`http://${host}/moved (job ${id})`]);
    expect(readdirSync(`${c.dbOf(c.names[0])}-downloads`)).toEqual([]);
  });

  test("czds: jobs take the file's day, and one that waited past its own day is refused", async () => {
    const c = cluster(broker);
    const czds = await startCzds();
    onTestFinished(() => czds.close());
    for (const apex of ['com', 'net']) czds.publish(apex, zoneOn(5, apex), day(5));
    const worker = c.worker(czds.options);
    const { report } = await c.submit('czds:', { zone: ['com', 'net', 'org'], wait: true });
    expect(report.inputs).toMatchObject([
      { date: day(5) },
      { date: day(5) },
      { error: { message: expect.stringContaining('not offered') } },
    ]);
    const isKept = () => existsSync(`${c.dbOf(c.names[0])}-downloads/${day(5)}/com.txt.gz`);
    // The service is late, and still has the file that is loaded.
    await c.submit('czds:com', { date: day(6), wait: true });
    expect([(await eventually(() => worker.jobs[3])).status, isKept()]).toEqual(['repeated', true]);
    czds.publish('com', zoneOn(7), day(7));
    await send(c, {
      version: 1,
      id: 'late',
      zone: 'com',
      source: 'czds:com',
      date: day(6),
      submitted: [Date.parse(day(6)), 0],
    });
    const late = await eventually(() => worker.jobs[4]);
    expect(late.error.message).toBe(
      `czds:com: the job is for ${day(6)}, but the service now has the file of ${day(7)}`,
    );
    const next = await c.submit('czds:com', { date: day(8), wait: true });
    expect([next.report.inputs[0].date, isKept()]).toEqual([day(7), false]);
  });

  test('a second worker stands by with the same database, and is refused with another or a stale copy', async () => {
    const c = cluster(broker);
    const loadDay = (n) => c.submit(c.put(`${n}.txt`, zoneOn(n)), { date: day(n), wait: true });
    const refused = (reason) => ({ code: 'refused', message: expect.stringMatching(reason) });
    const [other, copy] = [c.path('other.db'), c.path('copy.db')];
    const first = c.worker();
    await loadDay(1);
    expect(await c.worker({ db: other }).ended).toMatchObject(refused(/another database/));
    expect(await c.worker({ db: other, takeOver: true }).ended).toMatchObject(refused(/worker that is up/));

    copyFileSync(c.dbOf(c.names[0]), copy);
    const [standby, stale] = [c.worker(), c.worker({ db: copy })];
    await eventually(() => [standby, stale].every(({ notices }) => /standby/.test(notices[0])));
    await loadDay(2);
    await stale.stop();
    await first.stop();
    await loadDay(3);
    expect(standby.jobs.at(-1).input.date).toBe(day(3));
    await standby.stop();
    await c.expectSameAsOne([1, 2, 3].map((n) => [`${n}.txt`, day(n)]));

    expect(await c.worker({ db: other }).ended).toMatchObject(refused(/another database/));
    expect(await c.worker({ db: copy }).ended).toMatchObject(refused(/older copy/));
    const heir = c.worker({ db: copy, takeOver: true });
    await eventually(() => heir.ready);
    await loadDay(4);
    expect(c.rows('SELECT date FROM loads', copy)).toEqual([day(1), day(4)]);
  });
});
