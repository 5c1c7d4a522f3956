import type { Day, Stats } from '../../../query/types.js';
import type { Problem } from '../../../shared/problem.js';
import { ask, askAll, type Health } from '../api.js';
import { chart, linkToDay } from '../chart.js';
import { address, type Child, h } from '../dom.js';
import { later } from '../failure.js';
import { zoneLink } from '../names.js';
import {
  badge,
  type Column,
  card,
  count,
  DAY_MS,
  day,
  div,
  empty,
  emptyCard,
  folded,
  heading,
  link,
  plural,
  sentence,
  sourceName,
  table,
  tools,
} from '../parts.js';

const CHART_DAYS = 90;
const [SHOWN_ZONES, SHOWN_PROBLEMS] = [10, 4];
const OUTCOMES: Record<string, string> = { failed: 'failed', refused: 'was refused', unfinished: 'has not finished' };
const KINDS = ['added', 'dropped', 'moved'] as const;

export function overview(query: URLSearchParams, { problems }: Health): Child {
  const zone = query.get('zone') || null;
  const title = heading(zone ? `Zone ${zone}` : 'Overview', zone && link('./', 'All zones'));
  const content = later(async () => {
    const [stats, all] = await Promise.all([
      ask<Stats>(address('stats', { zone })),
      askAll<Day>('daily', new URLSearchParams(zone ? { zone } : {})),
    ]);
    if (all.length === 0) return emptyCard('No zone has been loaded yet.');
    const latest = Date.parse(all[all.length - 1].date);
    const days = all.filter(({ date }) => latest - Date.parse(date) < CHART_DAYS * DAY_MS);
    const pair = div('pair', zonesCard(stats, query.has('all')), loadsCard(stats));
    return [tiles(stats, days[days.length - 1], zone), dailyCard(days, zone), pair];
  });
  return [title, Boolean(problems) && problemsCard(zone), content];
}

function tiles(stats: Stats, last: Day, zone: string | null): Child {
  const tile = (href: string, value: number, label: Child, kind?: string): Child =>
    h('a', { class: 'tile', href, 'data-kind': kind }, h('strong', {}, count(value)), h('span', {}, label));
  const ofKind = (kind: (typeof KINDS)[number]): Child =>
    tile(`${linkToDay(last.date, zone)}&kind=${kind}`, last[kind], [`${kind} on `, day(last.date)], kind);
  const all = tile(address('search', { q: '*', zone }), stats.domains, `domains in ${plural(stats.zoneCount, 'zone')}`);
  return div('tiles', all, KINDS.map(ofKind));
}

function dailyCard(days: Day[], zone: string | null): Child {
  const title = 'Changes each day';
  const still = `Nothing has changed in the last ${CHART_DAYS} days that were loaded. A zone's first load is its baseline.`;
  if (!days.some((one) => one.added + one.dropped + one.moved > 0)) return card(title, empty(still));
  const columns: Column<Day>[] = [{ title: 'Date', cell: ({ date }) => link(linkToDay(date, zone), day(date)) }];
  for (const key of [...KINDS, 'total'] as const)
    columns.push({ title: key, class: 'number', cell: (row) => count(row[key]) });
  const keys = KINDS.map((kind) => h('span', { 'data-kind': kind }, kind));
  const figures = folded('The figures', table(columns, days.toReversed()));
  return card([title, h('span', { class: 'legend' }, keys)], chart(days, zone), figures);
}

function zonesCard({ zones }: Stats, all: boolean): Child {
  const columns: Column<Stats['zones'][number]>[] = [
    { title: 'Zone', cell: ({ zone }) => zoneLink(zone) },
    { title: 'Domains', class: 'number', cell: ({ domains }) => count(domains) },
    { title: 'As of', cell: ({ date }) => day(date) },
  ];
  const more = !all && zones.length > SHOWN_ZONES;
  const toAll = more && tools(link('./?all=1', `All ${plural(zones.length, 'zone')}`));
  return card('Zones', table(columns, more ? zones.slice(0, SHOWN_ZONES) : zones), toAll);
}

function loadsCard({ loads }: Stats): Child {
  const columns: Column<Stats['loads'][number]>[] = [
    { title: 'Date', cell: ({ date }) => day(date) },
    { title: 'Source', cell: ({ source }) => sourceName(source) },
    { title: 'Status', cell: ({ status }) => badge(status) },
  ];
  return card('Latest loads', table(columns, loads));
}

/** The zones in trouble, as `zoneload status` lists them. */
function problemsCard(zone: string | null): Child {
  return later(async () => {
    const all = await askAll<Problem>('status', new URLSearchParams());
    const rows = all.filter((row) => zone === null || row.zone === zone);
    if (rows.length === 0) return null;
    const list = (some: Problem[]): Child => h('ul', { class: 'problems' }, some.map(item));
    const rest = rows.slice(SHOWN_PROBLEMS);
    return card(
      h('span', { class: 'attention' }, `Needs attention: ${plural(rows.length, 'problem')}`),
      list(rows.slice(0, SHOWN_PROBLEMS)),
      rest.length > 0 && folded(`The other ${rest.length}`, list(rest)),
    );
  });
}

function item({ zone, problem, date, source, reason, cure }: Problem): Child {
  const outcome = source && OUTCOMES[problem] && ['The last load, of ', sourceName(source), `, ${OUTCOMES[problem]}. `];
  const stored = date && h('span', {}, 'stored as of ', day(date));
  const head = h('div', {}, zone !== null && h('strong', {}, zoneLink(zone)), badge(problem), stored);
  return h('li', {}, head, h('p', {}, outcome, sentence(reason)), h('p', { class: 'cure' }, cure));
}
