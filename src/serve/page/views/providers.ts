import { askAll, type Health } from '../api.js';
import { address, type Child, h } from '../dom.js';
import { later } from '../failure.js';
import { questionForm } from '../form.js';
import { downloads, spanLinks } from '../list.js';
import { hostLink, labels } from '../names.js';
import {
  type Column,
  card,
  count,
  div,
  empty,
  emptyCard,
  folded,
  heading,
  link,
  plural,
  table,
  tools,
} from '../parts.js';

type Provider = { provider: string; came: number; left: number; net: number };

const TOP = 15;

export function providers(given: URLSearchParams, health: Health): Child {
  const { form, query } = questionForm('providers', given, { first: ['since', 'until', 'zone'] });
  const content = later(async () => {
    const rows = await askAll<Provider>('providers', query);
    if (rows.length === 0) return emptyCard('No provider gained or lost a domain. Choose an earlier day to see more.');
    const columns = columnsFor(query);
    const top = (title: string, sign: number): Child => {
      const some = rows.filter(({ net }) => net * sign > 0).sort((a, b) => (b.net - a.net) * sign);
      return card(title, some.length > 0 ? table(columns, some.slice(0, TOP)) : empty('None.'));
    };
    const all = folded('Show them all');
    all.addEventListener('toggle', () => all.append(table(columns, rows)), { once: true });
    const total = h('span', { role: 'status' }, `${plural(rows.length, 'provider')} gained or lost domains`);
    const pair = div('pair', top('Gained most', 1), top('Lost most', -1));
    return [pair, card(null, tools(total, downloads('providers', query)), all)];
  });
  return [heading('Providers', spanLinks(health)), form, content];
}

/** A family such as awsdns-NN is no host, so it leads nowhere. */
function columnsFor(query: URLSearchParams): Column<Provider>[] {
  const isHost = (provider: string): boolean => /^[a-z\d_-]+\.[a-z\d_.-]+$/.test(provider);
  const scope = { since: query.get('since'), until: query.get('until'), zone: query.get('zone'), nameservers: '1' };
  const changes = (filter: string, provider: string, domains: number): Child =>
    domains > 0 && isHost(provider)
      ? link(address('changes', { ...scope, [filter]: provider }), count(domains))
      : count(domains);
  const signed = (net: number): string => `${['−', '', '+'][Math.sign(net) + 1]}${count(Math.abs(net))}`;
  const net = ({ net }: Provider): Child => h('strong', { 'data-kind': net < 0 ? 'dropped' : 'added' }, signed(net));
  const name = (host: string): Child => (isHost(host) ? hostLink(host) : h('span', { class: 'name' }, labels(host)));
  return [
    { title: 'Provider', cell: ({ provider }) => name(provider) },
    { title: 'Came', class: 'number', cell: ({ provider, came }) => changes('came-to', provider, came) },
    { title: 'Left', class: 'number', cell: ({ provider, left }) => changes('left', provider, left) },
    { title: 'Net', class: 'number', cell: net },
  ];
}
