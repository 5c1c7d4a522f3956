// Kills each party in the middle of its work, and compares the outcome with a single database's.
import { existsSync, readFileSync } from 'node:fs';
import { expect, onTestFailed, test } from 'vitest';
import { discardJobs } from '../../dist/index.js';
import { lockForLoading } from '../../dist/store/file/lock.js';
import { channelTo, describeWithBroker, onHost, ownBroker, unique } from '../support/broker.js';
import { until } from '../support/index.js';
import { serving } from '../support/server.js';
import { cluster, day, drain, eventually, watched, withDays, zoneOn } from './support.js';

describeWithBroker('faults', () => {
  const broker = ownBroker({ settings: ['{channel_tick_interval, 200}'] });

  function changed(churn) {
    const s = withDays(2, churn, churn);
    const [exchange, queue] = [unique('changes'), unique('queue')];
    const cursor = `${s.db}-publish-${exchange}.json`;
    return {
      queue,
      place: () => (existsSync(cursor) ? JSON.parse(readFileSync(cursor, 'utf8')) : {}),
      start: () => watched(s.start(['publish', '--amqp', broker.url, '--exchange', exchange, '--queue', queue])),
      /** Resolves to the number of repeats, each of which must be the same message under the same id. */
      async expectAllSent() {
        const messages = await drain(broker.url, queue);
        const distinct = new Set(messages.map(({ properties, body }) => JSON.stringify([properties.messageId, body])));
        expect(new Set(messages.map(({ properties }) => properties.messageId)).size).toBe(distinct.size);
        const changes = [...distinct].map((text) => JSON.parse(text)[1]).filter(({ type }) => type === 'change');
        const expected = s.rows('SELECT change, domain FROM changes ORDER BY domain');
        expect(changes.map(({ change, domain }) => `${change}|${domain}`).join()).toBe(expected.join());
        return messages.length - distinct.size;
      },
    };
  }

  /** Three days of a large zone and two small ones. Small batches make the large one's loads long enough to hit. */
  async function queued(c) {
    for (const n of [1, 2, 3]) {
      c.put(`${n}/com.txt`, zoneOn(n, 'com', 25_000, 500));
      for (const apex of ['biz', 'net', 'org']) c.put(`${n}/${apex}.txt`, zoneOn(n, apex));
      await c.submit(c.path(`inbox/${n}`), { date: day(n), batchSize: 50 });
    }
    const db = c.dbOf(c.placed().com);
    return (n) =>
      until(
        () => c.rows("SELECT date FROM loads WHERE status = 'running' AND source LIKE '%com.txt%'", db)[0] === day(n),
      );
  }
  const threeDays = [1, 2, 3].map((n) => [n, day(n)]);

  test('a killed publisher loses nothing, and does not start again from the beginning', async () => {
    const p = changed(5000);
    const first = p.start();
    await until(() => p.place().moved);
    first.kill('SIGKILL');
    expect((await first.ended).signal).toBe('SIGKILL');
    const { status, stdout } = await p.start().ended;
    expect([status, stdout]).toEqual([0, expect.not.stringMatching(/Sent (0|10,001) /)]);
    await p.expectAllSent();
  });

  test('during an alarm a publisher waits, and its cursor with it, while jobs names the cause', async () => {
    const c = cluster(broker);
    const p = changed(500);
    const setMemoryLimit = (share) => broker.call(`vm_memory_monitor set_vm_memory_high_watermark [${share}]`);
    await setMemoryLimit(0);
    const child = p.start();
    await child.says(/accepts no messages for now/);
    expect(p.place().moved).toBe(false);
    await expect(c.jobs()).rejects.toThrow(/accepts no messages for now \(low on memory\)/);
    expect(await discardJobs(c.common)).toEqual([]);
    await setMemoryLimit(0.4);
    expect((await child.ended).status).toBe(0);
    expect(await p.expectAllSent()).toBe(0);
  });

  test("a killed worker's job resumes", async () => {
    const c = cluster(broker);
    const loading = await queued(c);
    let said = '';
    for (const n of [1, 2]) {
      const worker = c.startWorker();
      await loading(n);
      worker.kill('SIGKILL');
      said += (await worker.ended).stderr;
    }
    c.startWorker();
    expect(await c.settled()).toMatchObject([{ dead: [] }]);
    expect(said).toMatch(/resuming .*com\.txt\S* \(job [\w-]+\) after line/);
    await c.expectSameAsOne(threeDays);
  });

  test("a job that outlasts the broker's timeout loads once, and is reported", async () => {
    const setLimit = (milliseconds) => broker.call(`application set_env [rabbit, consumer_timeout, ${milliseconds}]`);
    await setLimit(500);
    // On a busy machine the timeout may pass more often than a delivery limit would allow.
    const c = cluster(onHost(broker, 'plain'));
    const worker = c.worker();
    await eventually(() => worker.ready);
    const unlock = lockForLoading(c.dbOf(c.names[0]));
    await c.submit(c.put('1.txt', zoneOn(1)), { date: day(1) });
    const waiting = c.submit(c.put('2.txt', zoneOn(2)), { date: day(2), wait: true });
    await eventually(() => worker.notices.some((notice) => /lost the broker.*timed out/.test(notice)));
    await setLimit(1_800_000);
    unlock();
    expect((await waiting).report.inputs).toMatchObject([{ added: 2, dropped: 2 }]);
    expect(await c.settled()).toMatchObject([{ dead: [] }]);
    await c.expectSameAsOne([1, 2].map((n) => [`${n}.txt`, day(n)]));
  });

  test('jobs that go back more often than RabbitMQ 4 would allow are all there, in order', async () => {
    const host = onHost(broker, 'plain');
    const c = cluster(host);
    for (const n of [1, 2, 3]) {
      for (let apex = 0; apex < 20; apex++) c.put(`${n}/${apex}.txt`, zoneOn(n, `zone${apex}`));
      await c.submit(c.path(`inbox/${n}`), { date: day(n) });
    }
    for (let round = 0; round < 25; round++) {
      const channel = await channelTo(host.url);
      await new Promise((resolve) => channel.consume(`zoneload.jobs.v1.${c.names[0]}`, resolve));
      await channel.close();
    }
    c.worker();
    await c.settled();
    await c.expectSameAsOne(threeDays);
  });

  test('a killed broker costs a publisher, two workers and a waiting submit nothing, and a relay tells of it', async () => {
    const exchange = unique('relay');
    const relay = await serving({ amqp: broker.url, exchange });
    const client = await relay.connect();
    await client.subscribe('added.#');
    expect(await relay.get('/health')).toMatchObject({ status: 200, body: { broker: { state: 'connected' } } });
    const p = changed(5000);
    const c = cluster(broker, 2);
    const loading = await queued(c);
    c.put('4.txt', zoneOn(4, 'net'));
    const waiting = watched(c.start(['submit', '4.txt', '--zone', 'net', '--date', day(4), '--wait', ...c.flags]));
    await eventually(async () => (await c.jobs()).reduce((sum, shard) => sum + shard.waiting, 0) === 13);
    // The publisher is held still in the middle of its work, so that the workers can reach the middle of theirs.
    const publisher = p.start();
    await until(() => p.place().moved);
    publisher.kill('SIGSTOP');
    const workers = c.names.map((shard) => c.startWorker(shard));
    onTestFailed(() => console.error(workers.map(({ said }) => said).join('\n')));
    await loading(1);
    // RabbitMQ 3.10 saves its list of quorum queues a moment late. One that a kill leaves off it never answers again.
    await broker.call('dets sync [ra_directory_reverse]');
    publisher.kill('SIGCONT');
    await broker.kill();
    expect(await client.upTo('error')).toMatchObject([{ code: 'gap', broker: 'disconnected' }]);
    const health = await relay.get('/health');
    expect(health).toMatchObject({ status: 503, body: { broker: { state: 'disconnected' } } });
    expect(JSON.stringify([health.body, relay.notices])).not.toContain('@');
    await expect(serving({ amqp: broker.url })).rejects.toThrow(/cannot reach/);
    await broker.start();

    expect(await client.upTo('error')).toMatchObject([{ code: 'gap', broker: 'connected' }]);
    const change = { type: 'change', topic: 'added.com', domain: 'a.com' };
    (await channelTo(broker.url)).publish(exchange, change.topic, Buffer.from(JSON.stringify(change)));
    expect(await client.briefsUpTo('added.com')).toEqual(['added.com a.com']);

    expect(await publisher.ended).toMatchObject({ status: 0, stderr: expect.stringContaining('lost the broker') });
    expect((await waiting.ended).status).toBe(0);
    expect(await c.settled()).toMatchObject([{ dead: [] }, { dead: [] }]);
    await p.expectAllSent();
    await c.expectSameAsOne([...threeDays, ['4.txt', day(4)]]);
  }, 300_000);
});
