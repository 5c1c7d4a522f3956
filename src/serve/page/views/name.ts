// All that is known of one name.

import type { HistoryEvent, LookAlike, Lookup, ServedDomain } from '../../../query/types.js';
import { ask, askAll, type List } from '../api.js';
import { rowsTable } from '../columns.js';
import { address, type Child, h, show } from '../dom.js';
import { later } from '../failure.js';
import { hostLinks, labels, nameLink, unicodeOf, zoneLink } from '../names.js';
import { badge, card, day, div, empty, emptyCard, heading, link, note, tools } from '../parts.js';

const MEANINGS: Record<Lookup['status'], string> = {
  present: 'It is in its zone.',
  dropped: 'It has left its zone. It may still be registered.',
  absent: 'It is not in its zone. That does not mean that it is available.',
  unloaded: 'Nothing is known of it: no zone that could hold it has been loaded.',
  invalid: 'That is not a domain name.',
};
/** The usual endings of two labels under a country, such as co.uk. */
const COUNTRY_ENDING = /(?<=^|\.)(?:ac|com?|edu|gov?|me|net?|org?)\.[a-z]{2}$/;
const SHOWN_DOMAINS = 5;

/** With `host`, that is the name that was asked, and the rest is about the domain above it. */
export type Found = Lookup & { host?: string };

export const isKnown = ({ status }: Lookup): boolean => status === 'present' || status === 'dropped';

export function nameHeading({ name, domain, status }: Lookup): HTMLElement {
  return heading(labels(domain ?? name), unicodeOf(domain ?? ''), badge(status));
}

export function nameView(found: Found, query: URLSearchParams): Child {
  if (found.domain === null) return emptyCard(MEANINGS.invalid, ' ', searchLink(found.name));
  const registered = likelyDomain(found.domain, found.zone);
  const domain = isKnown(found) ? found.domain : registered;
  const host = found.host ?? found.domain;
  const title = registered === found.domain ? 'Look-alikes' : `Look-alikes of ${registered}`;
  const [similar, events] = [later(() => lookAlikes(registered)), later(() => history(domain))];
  const cards = [div('pair', statusCard(found, query.get('as-of')), card(title, similar)), card('History', events)];
  if (host === domain) return [cards, servedCard(host)];
  const under = note(h('span', { class: 'name' }, labels(host)), ' is a host under the domain ', nameLink(domain), '.');
  return [under, servedCard(host), cards];
}

/** The domain that a host lies under, judged by its text: its ending and one more label. */
function likelyDomain(host: string, zone: string | null): string {
  const endings = [zone ?? '', COUNTRY_ENDING.exec(host)?.[0] ?? ''];
  const length = Math.max(...endings.map((ending) => ending.split('.').length));
  const all = host.split('.');
  return all.slice(-length - 1).join('.');
}

function searchLink(q: string): Child {
  return link(address('search', { q }), 'Search for names that hold this text');
}

function statusCard({ name, status, zone, first_seen, dropped, nameservers }: Lookup, asOf: string | null): Child {
  const fact = (term: string, value: Child): Child => value && [h('dt', {}, term), h('dd', {}, value)];
  const facts = [
    fact('Zone', zone && zoneLink(zone)),
    fact('First seen', day(first_seen)),
    fact('Dropped', day(dropped)),
    fact('Nameservers', status === 'present' && (hostLinks(nameservers) || 'None are stored')),
  ];
  const meaning = h('p', {}, MEANINGS[status], !first_seen && [' ', searchLink(name)]);
  return card(asOf ? `Status at the end of ${asOf}` : 'Status', div('body', meaning, h('dl', {}, facts)));
}

/** It appears only if the name is a nameserver, or has any below it. */
function servedCard(host: string): Child {
  const box = h('div');
  const showDomains = ({ rows }: List<ServedDomain>): void => {
    if (rows.length === 0) return;
    const all = link(address('ns', { host }), 'All domains on ', labels(host));
    show(box, card('It serves these domains', rowsTable(rows, { omit: ['nameservers'] }), tools(all)));
  };
  ask<List<ServedDomain>>(address('ns', { host, limit: String(SHOWN_DOMAINS) })).then(showDomains, () => {});
  return box;
}

async function history(name: string): Promise<Child> {
  const events = await askAll<HistoryEvent>('history', new URLSearchParams({ name }));
  if (events.length === 0) return empty('No load that is kept has had this name.');
  return rowsTable(events.toReversed(), { first: ['date'], omit: ['domain', 'zone'] });
}

async function lookAlikes(name: string): Promise<Child> {
  const rows = await askAll<LookAlike>('similar', new URLSearchParams({ name }));
  if (rows.length === 0) return empty('No look-alike is in the loaded zones.');
  return div('short', rowsTable(rows, { omit: ['zone', 'name'] }));
}
