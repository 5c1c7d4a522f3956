// Domains, hosts and zones, as text and as links.
import { address, type Child, h } from './dom.js';
import { toUnicode } from './unicode.js';

type Hosts = string[] | null | undefined;

/** A line may break after a dot, and never inside a label. */
export function labels(name: string): Child {
  return name.split(/(?<=\.)/).map((label, at) => [at > 0 && h('wbr'), h('span', { class: 'label' }, label)]);
}

/** The decoded form of an international name, kept from reordering the text around it. */
export function unicodeOf(name: string): Child {
  return toUnicode(name) !== name && [' ', h('bdi', { class: 'unicode' }, labels(toUnicode(name)))];
}

function link(name: string, href: string): Child {
  return [h('a', { class: 'name', href }, labels(name)), unicodeOf(name)];
}

export const nameLink = (name: string): Child => link(name, address('lookup', { name }));
export const hostLink = (host: string): Child => link(host, address('ns', { host }));
export const zoneLink = (zone: string): Child => link(zone === '.' ? '. (root)' : zone, address('./', { zone }));

export function hostLinks(hosts: Hosts): Child {
  const items = (hosts ?? []).map((host) => h('li', {}, hostLink(host)));
  return items.length > 0 && h('ul', { class: 'hosts' }, items);
}

/** For a move: the nameservers that went, those that came, and then those that stayed. Otherwise the only set. */
export function hostChanges(before: Hosts, after: Hosts): Child {
  if (!before?.length || !after?.length) return hostLinks(after?.length ? after : before);
  const went = before.filter((host) => !after.includes(host));
  const came = after.filter((host) => !before.includes(host));
  const stayed = after.filter((host) => before.includes(host));
  const item = (tag: 'del' | 'ins' | 'span', sign: string, title: string) => (host: string) =>
    h('li', {}, h(tag, { title }, h('span', { class: 'sign' }, sign), hostLink(host)));
  const items = [went.map(item('del', '−', 'removed')), came.map(item('ins', '+', 'added'))];
  return h('ul', { class: 'hosts moved' }, items, stayed.map(item('span', '', 'unchanged')));
}
