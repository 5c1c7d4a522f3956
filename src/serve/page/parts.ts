import { type Child, h } from './dom.js';

export const DAY_MS = 86_400_000;

export const count = (value: number): string => value.toLocaleString('en');
export const plural = (value: number, noun: string): string => `${count(value)} ${noun}${value === 1 ? '' : 's'}`;
export const badge = (word: string): HTMLElement => h('span', { class: 'badge', 'data-kind': word }, word);
export const day = (date: string | null): Child => date && h('time', {}, date);
export const empty = (...text: Child[]): HTMLElement => h('p', { class: 'state' }, text);
export const note = (...text: Child[]): HTMLElement => h('p', { class: 'note' }, text);
export const div = (name: string, ...content: Child[]): HTMLElement => h('div', { class: name }, content);
export const tools = (...content: Child[]): HTMLElement => div('tools', content);
export const link = (href: string, ...text: Child[]): HTMLElement => h('a', { href }, text);
export const folded = (title: string, content?: Child): HTMLElement =>
  h('details', {}, h('summary', {}, title), content);
export const emptyCard = (...text: Child[]): HTMLElement => card(null, empty(text));

/** The server's messages start in lower case, as the command's do. */
export function sentence(message: string): string {
  const text = message.replace(/^[a-z]+(?= )/, (word) => word[0].toUpperCase() + word.slice(1));
  return /[.?]$/.test(text) ? text : `${text}.`;
}

export function heading(title: Child, ...beside: Child[]): HTMLElement {
  const h1 = h('h1', {}, title);
  document.title = `${h1.textContent} · zoneload`;
  return div('heading', h1, beside);
}

export function card(title: Child, ...content: Child[]): HTMLElement {
  return h('section', { class: 'card' }, title && h('h2', {}, title), content);
}

/** A file's path, without its upper folders if it is long. */
export function sourceName(source: string): HTMLElement {
  const short = source.length > 48 ? source.replace(/^.*\/(?=[^/]*\/)/s, '…/') : source;
  return h('bdi', { class: 'path', title: source }, short);
}

export interface Column<Row> {
  title: string;
  cell(row: Row): Child;
  /**
   * `number` is aligned right. On a narrow screen `extra` is left out, and if there is a `line` the rows are no longer
   * in columns: a `line` has one to itself, and the other cells share one, where a `titled` cell shows its title.
   */
  class?: string;
}

export function table<Row>(columns: Column<Row>[], rows: Row[]): HTMLElement {
  const head = columns.map((column) => h('th', { scope: 'col', class: column.class }, column.title));
  const cells = (row: Row): Child =>
    columns.map((column) => h('td', { class: column.class, 'data-title': column.title }, column.cell(row)));
  const body = rows.map((row) => h('tr', {}, cells(row)));
  return div('scroll', h('table', {}, h('thead', {}, h('tr', {}, head)), h('tbody', {}, body)));
}
