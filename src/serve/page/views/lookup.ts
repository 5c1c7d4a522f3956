// Looks up one name, or a pasted list.

import type { Lookup } from '../../../query/types.js';
import { ApiError, askAll, request } from '../api.js';
import { COLUMNS } from '../columns.js';
import { address, type Child, h } from '../dom.js';
import { later } from '../failure.js';
import { questionForm } from '../form.js';
import { downloadButton } from '../list.js';
import { labels, nameLink } from '../names.js';
import { type Column, card, count, empty, emptyCard, heading, plural, table, tools } from '../parts.js';
import { MAX_QUERY_LENGTH, withValues } from '../query.js';
import { type Found, isKnown, nameHeading, nameView } from './name.js';

const MAX_NAMES = 10_000;
const STATUSES: Lookup['status'][] = ['present', 'dropped', 'absent', 'unloaded', 'invalid'];
const SHOWN = ['status', 'first_seen', 'dropped', 'nameservers'] as const;

export function lookup(given: URLSearchParams): Child {
  const { form, query } = questionForm('lookup', given, { action: 'Look up', first: ['name', 'as-of'] });
  const names = query.getAll('name');
  const title = heading(names.length > 1 ? `Lookup of ${plural(names.length, 'name')}` : 'Look up names');
  const hint = 'Type a name, or paste a list. URLs, hosts such as www.example.com, and example[.]com all work.';
  if (names.length === 0) return [title, form, emptyCard(hint)];
  const content = later(async () => {
    const most = `the page takes ${count(MAX_NAMES)} names at a time. The command "zoneload lookup" takes any number`;
    if (names.length > MAX_NAMES) throw new ApiError('limit', most);
    const scope = withValues(query, { name: null, missing: null, limit: null });
    const rows = await lookUp(names, scope);
    if (rows.length > 1) return card(null, results(rows, scope, query.get('missing') === '1'));
    title.replaceWith(nameHeading(rows[0]));
    return nameView(rows[0], query);
  });
  return [title, form, content];
}

/** A host that no zone has is asked again as a URL, which the server leads to the domain above it. */
async function lookUp(names: string[], query: URLSearchParams): Promise<Found[]> {
  const rows = await askInBatches(names, query);
  const hosts = rows.filter((row) => !isKnown(row) && /\..+\./.test(row.domain ?? ''));
  const urls = hosts.map(({ domain }) => `//${domain}`);
  const again = await askInBatches(urls, query);
  for (const [at, row] of again.entries())
    if (isKnown(row)) Object.assign(hosts[at], row, { name: hosts[at].name, host: hosts[at].domain });
  return rows;
}

async function askInBatches(names: string[], query: URLSearchParams): Promise<Lookup[]> {
  const rows: Lookup[] = [];
  for (const batch of batchesOf(names, query)) rows.push(...(await askAll<Lookup>('lookup', batch)));
  return rows;
}

async function csvOf(rows: Found[], query: URLSearchParams): Promise<Blob> {
  const names = rows.map(({ name, host }) => (host ? `//${host}` : name));
  const parts: string[] = [];
  for (const batch of batchesOf(names, withValues(query, { format: 'csv' }))) {
    const text = await (await request(address('api/lookup', batch))).text();
    parts.push(parts.length === 0 ? text : text.slice(text.indexOf('\n') + 1));
  }
  return new Blob(parts);
}

/** The query, with as many of the names each time as an address can hold. */
function* batchesOf(names: string[], query: URLSearchParams): Generator<URLSearchParams> {
  for (let at = 0; at < names.length; ) {
    const batch = new URLSearchParams(query);
    for (let length = 0; at < names.length && length < MAX_QUERY_LENGTH; at++) {
      batch.append('name', names[at]);
      length += new URLSearchParams({ name: names[at] }).toString().length + 1;
    }
    yield batch;
  }
}

function results(all: Found[], scope: URLSearchParams, onlyMissing: boolean): Child {
  const counts = STATUSES.map((status) => [all.filter((row) => row.status === status).length, status] as const);
  const text = counts.flatMap(([number, status]) => (number > 0 ? `${count(number)} ${status}` : [])).join(', ');
  const rows = all.filter(({ status }) => !onlyMissing || status !== 'present');
  const asked = ({ name, domain }: Lookup): Child => [
    domain !== null && nameLink(domain),
    name !== domain && h('bdi', { class: 'asked' }, labels(name)),
  ];
  const filled = SHOWN.filter((key) => rows.some((row) => row[key])).map((key) => COLUMNS[key] as Column<Lookup>);
  const columns = [{ title: 'Domain', class: 'line', cell: asked }, ...filled];
  const download = rows.length > 0 && downloadButton('lookup.csv', () => csvOf(rows, scope));
  const content = rows.length > 0 ? table(columns, rows) : empty('All of them are present.');
  return [tools(h('span', { role: 'status' }, text), download), content];
}
