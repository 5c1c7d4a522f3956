import { describe, expect, test } from 'vitest';
import { load } from '../../dist/index.js';
import { ns, numbered, sample, scratch, soa, zone } from '../support/index.js';

const head = '$ORIGIN COM.\n$TTL 1D\n@ IN SOA a.example.net. h.example.net. (\n 7 ; serial\n 1 1 1 1 )\n';

describe('syntax', () => {
  test.each([
    [
      'owners that look like other fields',
      '60 NS x\nNS NS x\nIN IN NS x\nA 60 NS x\n',
      ['60.com', 'a.com', 'in.com', 'ns.com'],
    ],
    ['TTL and class in any order', 'a IN 1h30m NS x\nb 2W CLASS1 NS x\nc TYPE2 x\n', ['a.com', 'b.com', 'c.com']],
    ['a blank owner after another type and a comment', 'a DS 1 13 2 AB\n; note\n\tNS x\nb A 192.0.2.1\n', ['a.com']],
    ['a relative $ORIGIN', '$ORIGIN co\na NS x\n$ORIGIN com.\nb NS x\n', ['a.co.com', 'b.com']],
    ['records inside parentheses and quotes', 't TXT ( "a;(" ; )\nfake NS y\n$ORIGIN net.\n)\nb NS x\n', ['b.com']],
    ['generic NS data', 'a NS \\# 5 0161016200\n', ['a.com']],
    ['vendor types', 'a ALIAS x\nb ANAME x\nc WINS L2 C900 (192.0.2.1)\nd NS x\n', ['d.com']],
    [
      '$GENERATE',
      // biome-ignore lint/suspicious/noTemplateCurlyInString: it is BIND's syntax
      '$GENERATE 9-11/2 h${1,3,x}-$ NS ns$\n$GENERATE 26-26 ${0,5,n} NS x\n',
      ['a.1.0.com', 'h00a-9.com', 'h00c-11.com'],
    ],
    ['a byte-order mark where files were joined', 'a NS x\n\ufeffb NS x\n\x1a', ['a.com', 'b.com']],
  ])('%s', async (_, text, domains) => {
    const s = scratch();
    expect(await s.load(head + text, { strict: true, batchSize: 1 })).toMatchObject({
      rule: 'delegations',
      mode: 'snapshot',
    });
    expect(s.domains()).toEqual(domains);
  });

  test.each([
    ['before any record is absolute', '$ORIGIN com\n@ SOA a h 1 1 1 1 1\na NS x\n', ['a.com']],
    ['after the SOA is relative to it', 'com. SOA a. h. 1 1 1 1 1\n$ORIGIN co\na NS x\n', ['a.co.com']],
  ])('a first $ORIGIN with no final dot %s', async (_, text, domains) => {
    const s = scratch();
    await s.load(text, { strict: true });
    expect(s.domains()).toEqual(domains);
  });

  test('a blank owner never falls to the owner before a bad one', async () => {
    const s = scratch();
    await s.load(
      `${head}glue A 192.0.2.1\nbad..name NS x\n NS y\nok IN BOGUS x\n NS y\nout.net. NS x\nglue.net. A 192.0.2.1\n`,
    );
    expect(s.domains()).toEqual(['ok.com']);
    expect(s.rows('SELECT line, text FROM rejects')).toEqual([
      '7|bad..name NS x',
      '8| NS y',
      '9|ok IN BOGUS x',
      '11|out.net. NS x',
    ]);
  });

  test('$INCLUDE keeps the origin and owner of the including file', async () => {
    const s = scratch();
    s.write('parts/one.zone', 'a NS x\n$INCLUDE "two.zone"\nbad\n$ORIGIN net.\n');
    s.write('parts/two.zone', 'b NS x\n');
    const text = `${head}c DS 1 1 1 AA\n$INCLUDE parts/one.zone sub\n NS x\nd NS x\n`;
    await expect(s.load(text)).rejects.toThrow(/line 7.*--allow-include/);
    const { rejects } = await s.load(text, { allowInclude: true });
    expect(s.domains()).toEqual(['a.sub.com', 'b.sub.com', 'c.com', 'd.com']);
    expect(rejects).toMatchObject([{ line: 3, reason: expect.stringContaining('one.zone') }]);
  });
});

describe('what counts as a domain', () => {
  test.each([
    ['co.uk', 'delegations'],
    ['in-addr.arpa', 'delegations'],
    ['github.io', 'owners'],
    ['example.com', 'owners'],
  ])('%s has %s', async (apex, rule) => {
    expect(await scratch().load(zone([`a.${apex}`], 1, apex))).toMatchObject({ rule, zones: [apex] });
  });

  test('the root zone is called "."', async () => {
    const s = scratch();
    await s.load(`${soa(1, '')}${ns('')}${ns('com')}a.gtld.net. 1 IN A 192.0.2.1\n`);
    expect(s.rows('SELECT domain, zone FROM domains')).toEqual(['com|.']);
  });

  test('owners leave out NSEC3 hashes and their signatures', async () => {
    const s = scratch();
    await s.load(`${head}h NSEC3 1 1 0 - X A\nh RRSIG NSEC3 13\nsigned RRSIG A 13\n`, { select: 'owners' });
    expect(s.domains()).toEqual(['com', 'signed.com']);
  });

  test('an excerpt is filed under last labels, without its apex', async () => {
    const s = scratch();
    expect(await s.load(`${ns('a.com')}${ns('com')}${ns('b.co.uk')}ns.a.com. 1 IN A 192.0.2.1\n`)).toMatchObject({
      mode: 'add',
    });
    expect(s.rows('SELECT domain, zone FROM domains')).toEqual(['a.com|com', 'b.co.uk|uk']);
  });

  test.each([3, 150_000])('the tail of a zone, of %i lines, drops nothing', async (count) => {
    const s = scratch();
    await s.load(zone(['a.com']));
    expect(
      await s.load(
        numbered(count)
          .map((name) => ns(name))
          .join('') + soa(),
      ),
    ).toMatchObject({ mode: 'add', domains: count + 1 });
  });

  test('an SOA far into a file still names the zone, and a stream asks for --origin', async () => {
    const s = scratch();
    const text =
      numbered(150_000, 'co.uk')
        .map((name) => ns(name))
        .join('') +
      soa(1, 'co.uk') +
      ns('co.uk') +
      ns('z.co.uk');
    expect(await s.load(text)).toMatchObject({ zones: ['co.uk'], mode: 'snapshot', domains: 150_001 });
    expect(s.rows('SELECT (SELECT count(*) FROM loads), (SELECT count(*) FROM zl_zones)')).toEqual(['1|1']);
    expect(s.run(['-'], { input: text }).stderr).toMatch(/--origin co.uk/);
  });
});

describe('dialects', () => {
  const site = ['example.com', 'www.example.com'];
  test.each([
    [
      'Cloudflare',
      ';; SOA Record\nexample.com\t3600\tIN\tSOA\ta.ns.example. dns.example. 2 1 1 1 1\n\nwww.example.com.\t1\tIN\tA\t192.0.2.1 ; cf_tags=cf-proxied:true\n',
      {},
    ],
    [
      'Cloudflare with --origin',
      'example.com 3600 IN SOA a. b. 2 1 1 1 1\nwww.example.com. 1 IN A 192.0.2.1\n',
      { origin: 'example.com' },
    ],
    ['no final dots', 'example.com 60 IN SOA a. b. 2 1 1 1 1\nwww.example.com 1 IN CNAME example.com\n', {}],
    [
      'GoDaddy',
      '; Domain: example.com\n$ORIGIN example.com.\n@\t3600\t IN \tSOA\tns1.example. dns.example. (\n\t\t2\n\t\t1\n\t\t1\n\t\t1\n\t\t1\n\t\t) \nwww\t3600\t IN \tCNAME\t@\n',
      {},
    ],
    [
      'Route 53',
      '$ORIGIN example.com.\n@ 172800 IN NS ns-1.example.\nwww 86400 AWS ALIAS A lb.example. Z123 false\n',
      {},
    ],
    [
      'Windows DNS',
      ';\r\n@  IN  SOA dc. admin. (\r\n 5 ; serial number\r\n 900 600 86400 3600 )\r\n@ 0 WINS L2 C900 (\r\n 192.0.2.1 )\r\nwww [AGE:3636304] 1200 A 192.0.2.1\r\n',
      { origin: 'example.com' },
    ],
    [
      'NSD',
      '; zone example.com written by NSD\n$ORIGIN com.\nexample\t3600\tIN\tSOA\tns. h. (\n\t\t1 1 1 1 1 )\n\t3600\tIN\tNS\tns.\n$ORIGIN example.com.\nwww\t3600\tIN\tA\t192.0.2.1\n',
      {},
    ],
  ])('%s', async (_, text, options) => {
    const s = scratch();
    expect(await s.load(text, { strict: true, ...options })).toMatchObject({ zones: ['example.com'], rule: 'owners' });
    expect(s.domains()).toEqual(site);
  });

  test.each([
    ['older-style.zone', ['123.biz', 'coffeecart.biz', 'hostly.biz', 'teahouse.biz']],
    ['dig-transfer.txt', ['acmebank.co.uk', 'teatime.co.uk']],
    ['columns.txt', ['blah.com', 'welcome.com']],
    ['hosts.txt', ['ads.example.com', 'popups.example.com', 'tracker.example.net']],
    ['ranking.csv', ['coffee.com', 'gardentools.com', 'teashop.net', 'xn--bcher-kva.de']],
  ])('the sample %s', async (name, domains) => {
    const s = scratch();
    await load(sample(name), { db: s.db, strict: true });
    expect(s.domains()).toEqual(domains);
  });
});

describe('input that cannot be trusted', () => {
  test.each([
    ['no origin', '@ IN SOA a. b. 1 1 1 1 1\nwww A 192.0.2.1\n', /line 1: .*--origin/],
    ['a bad $ORIGIN', `${head}$ORIGIN a..b\n`, /line 6: the origin/],
    ['an open parenthesis', `${head}a NS x\nt TXT (\nb NS x\n`, /line 7: a parenthesis/],
    ['a record of 1 MiB', `${head}t TXT (\n${'"some text"\n'.repeat(100_000)})\n`, /line 6: .*1 MiB/],
    ['a line of 1 MiB', `${head}t A ${'1'.repeat(2 ** 20)}\n`, /line 6: .*1 MiB/],
    ['only a very long line', 'a'.repeat(5e6), /line 1: .*1 MiB/],
    ['a second zone', zone(['a.com']) + zone(['a.net'], 1, 'net'), /line 4: a second zone/],
    ['too much $GENERATE', `${head}$GENERATE 1-10 a$ NS x\n$GENERATE 1-1048567 b$ NS x\n`, /line 7: .*1,048,576/],
    ['a huge $GENERATE', `${head}$GENERATE 0-${'9'.repeat(400)} a$ NS x\n`, /1,048,576/],
    ['$INCLUDE of itself', '$INCLUDE input.txt\n', /8 files deep/],
    ['$INCLUDE of nothing', `${head}$INCLUDE gone.zone\n`, /line 6: cannot include gone.zone: no such file/],
    ['many bad lines', head + 'a NS x\nb NS\n'.repeat(11), /11 of its 27 lines are bad/],
    ['only comments', '; Transfer failed.\n', /no records/],
  ])('%s', async (_, text, message) => {
    const s = scratch();
    await s.load(zone(['old.com']));
    await expect(s.load(text, { allowInclude: true })).rejects.toMatchObject({
      code: 'input',
      message: expect.stringMatching(message),
    });
    expect(s.domains()).toEqual(['old.com']);
  });

  test('bad lines are counted in full, and the first 10,000 kept', async () => {
    const s = scratch();
    const text =
      soa() +
      numbered(120_000)
        .map((name, i) => ns(name) + (i % 10 ? '' : 'bad\n'))
        .join('');
    expect(await s.load(text, { batchSize: 5000 })).toMatchObject({
      rejected: 12_000,
      domains: 120_000,
      lines: 132_001,
    });
    expect(s.rows('SELECT count(*), min(line), max(line) FROM rejects')).toEqual(['10000|3|109992']);
  });
});
