// The views that are a form and a list.

import type { Change } from '../../../query/types.js';
import { ApiError, ask, type Health, type List } from '../api.js';
import { withoutOtherHosts } from '../columns.js';
import { address, type Child } from '../dom.js';
import { questionForm } from '../form.js';
import { pagedList, spanLinks } from '../list.js';
import { labels } from '../names.js';
import { div, emptyCard, heading, link, note } from '../parts.js';
import { withValues } from '../query.js';

const BRANDS_KEY = 'zoneload-brands';

/** The API's `q` is one more keyword, so they share a box. */
export function search(given: URLSearchParams): Child {
  const merged = new URLSearchParams([...given].map(([name, value]) => [name === 'q' ? 'keyword' : name, value]));
  const first = ['keyword', 'zone', 'as-of'];
  const { form, query } = questionForm('search', merged, { action: 'Search', first, omit: ['q'] });
  const text = query.getAll('keyword').join(', ');
  const content =
    query.size > 0
      ? pagedList('search', query, 'No name matches. Try a shorter text, or fewer filters.')
      : emptyCard('Give a text that names hold, such as coffee, or a glob for the whole name, such as shop*.com.');
  return [heading(text ? `Search: ${text}` : 'Search'), form, content];
}

export function changes(given: URLSearchParams, health: Health): Child {
  const first = ['keyword', 'kind', 'zone', 'since', 'until'];
  const { form, query } = questionForm('changes', given, { first, on: ['newest-first'] });
  const isDated = query.has('since') || query.has('until');
  const whenEmpty = isDated
    ? 'No change on those days matches.'
    : "No change in any zone's last load matches. Choose an earlier day to see more.";
  const list = pagedList('changes', query, whenEmpty, () => changesWithMoves(query));
  return [heading(isDated ? 'Changes' : 'Latest changes', spanLinks(health)), form, list];
}

/** A move always shows its nameservers. Asking for them is refused if no zone has any. */
async function changesWithMoves(query: URLSearchParams): Promise<List<Change>> {
  try {
    if (!query.has('nameservers')) {
      const { rows, next } = await ask<List<Change>>(address('changes', withValues(query, { nameservers: '1' })));
      return { rows: rows.map(withoutOtherHosts), next };
    }
  } catch (error) {
    if (!(error instanceof ApiError && error.code === 'query')) throw error;
  }
  return ask(address('changes', query));
}

/** The browser remembers the brands, since they are the same each morning. */
export function watch(given: URLSearchParams, health: Health): Child {
  if (given.has('brand')) localStorage.setItem(BRANDS_KEY, given.getAll('brand').join('\n'));
  else given.set('brand', localStorage.getItem(BRANDS_KEY) ?? '');
  const first = ['brand', 'since', 'until', 'all'];
  const { form, query } = questionForm('watch', given, { action: 'Watch', first, on: ['rank'] });
  form.addEventListener('submit', () => localStorage.removeItem(BRANDS_KEY));
  const isAll = query.get('all') === '1';
  const whenEmpty = isAll
    ? 'No present name holds or imitates these brands.'
    : 'No new name holds or imitates these brands. Choose an earlier day, or judge all the names that are present.';
  const hint =
    'Give your brands or domains, to see the new names that hold or imitate them. This browser will remember them.';
  const content = query.has('brand') ? pagedList('watch', query, whenEmpty) : emptyCard(hint);
  return [heading('Brand watch', !isAll && spanLinks(health)), form, content];
}

export function nameservers(given: URLSearchParams): Child {
  const { form, query } = questionForm('ns', given, { first: ['host', 'zone'] });
  const host = query.get('host');
  if (!host) return [heading('Top nameservers'), form, pagedList('ns', query, 'No nameservers are stored.')];
  const changed = link(address('changes', { ns: host, nameservers: '1' }), 'Latest changes');
  const links = div('spans', changed, link(address('lookup', { name: host }), 'Look up the host'));
  const list = pagedList('ns', query, 'No domain is on that nameserver, or on any below it.');
  return [heading(['Domains on ', labels(host)], links), form, list];
}

export function dangling(given: URLSearchParams): Child {
  const { form, query } = questionForm('dangling', given, { first: ['keyword', 'zone'] });
  const caution = note(
    'Each of these domains has a nameserver whose own domain is not in its zone. Whoever registers that domain could ',
    'answer for them. Absence from a zone does not prove that a name is free: it may be registered, or on hold.',
  );
  const whenEmpty = 'No domain has such a nameserver. Only nameservers in the loaded zones can be judged.';
  return [heading('Dangling nameservers'), caution, form, pagedList('dangling', query, whenEmpty)];
}
