// A list from the API: one page of it, its total, and links to the next page, to all of it and to other days.

import { ask, type Health, type List, request, token } from './api.js';
import { rowsTable } from './columns.js';
import { address, type Child, h, show } from './dom.js';
import { failure, later } from './failure.js';
import { card, count, DAY_MS, div, empty, link, plural, tools } from './parts.js';
import { currentQuery, viewAddress, withValues } from './query.js';

type Page = List<object>;
type ReadPage = () => Promise<Page>;

export function pagedList(route: string, query: URLSearchParams, whenEmpty: string, readPage?: ReadPage): Child {
  const pageLink = (next: string | null, text: string): Child =>
    h('a', { class: 'button quiet', href: viewAddress(location.pathname, withValues(currentQuery(), { next })) }, text);
  const first = query.has('next') && pageLink(null, 'First page');
  const footer = tools(first);
  const content = later(async () => {
    const page = await (readPage?.() ?? ask<Page>(address(route, query)));
    if (page.rows.length === 0) return empty(whenEmpty);
    show(footer, first, page.next && pageLink(page.next, 'Next page'));
    return [tools(summary(route, query, page), downloads(route, query)), rowsTable(page.rows)];
  });
  return card(null, content, footer);
}

/** The total may take much longer than a page, so it follows. If it cannot be had, the list does without. */
function summary(route: string, query: URLSearchParams, { rows, next }: Page): HTMLElement {
  const shown = plural(rows.length, 'row');
  const text = h('span', { role: 'status' }, shown, next && ', and more on the next page');
  if (next || query.has('next')) {
    ask<{ count: number }>(address(route, withValues(query, { count: '1', next: null, limit: null })))
      .then((total) => show(text, `${shown} of ${count(total.count)}`))
      .catch(() => {});
  }
  return text;
}

/** A link cannot carry the token, so with one the file is fetched first. */
export function downloads(route: string, query: URLSearchParams): Child {
  const csv = address(`api/${route}`, withValues(query, { format: 'csv', next: null, limit: null }));
  if (token.get()) return downloadButton(`${route}.csv`, async () => (await request(csv)).blob());
  const download = h('a', { class: 'button quiet', href: csv, download: `${route}.csv` }, 'Download CSV');
  return [link(address(`api/${route}`, query), 'JSON'), download];
}

export function downloadButton(file: string, content: () => Promise<Blob>): Child {
  const button = h('button', { type: 'button', class: 'quiet' }, 'Download CSV');
  const trouble = div('trouble');
  button.onclick = async () => {
    show(button, 'Downloading…');
    show(trouble);
    try {
      const url = URL.createObjectURL(await content());
      h('a', { href: url, download: file }).click();
      setTimeout(() => URL.revokeObjectURL(url), 60_000);
    } catch (error) {
      show(trouble, failure(error));
    }
    show(button, 'Download CSV');
  };
  return [button, trouble];
}

/** Links that ask the same of the last loads, or of the last days that were loaded. */
export function spanLinks({ latest_day: latest }: Health): Child {
  if (!latest) return null;
  const query = currentQuery();
  const spanLink = (text: string, since: string | null): Child => {
    const href = viewAddress(location.pathname, withValues(query, { since, until: null, next: null }));
    return h('a', { href, 'aria-current': query.get('since') === since && !query.has('until') && 'true' }, text);
  };
  const firstOf = (days: number): string =>
    new Date(Date.parse(latest) - (days - 1) * DAY_MS).toISOString().slice(0, 10);
  const spans = [7, 30, 365].map((days) => spanLink(`${days} days`, firstOf(days)));
  return div('spans', spanLink('Last load', null), spans);
}
