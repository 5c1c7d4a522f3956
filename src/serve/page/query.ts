// A view's parameters, which are those of its route in the API.

import { address } from './dom.js';

/** A declared parameter of a route, as the server tells the page of it. */
export interface Field {
  name: string;
  type: 'flag' | 'count' | 'text' | 'day' | 'texts' | 'file';
  label?: string;
  help: string;
  choices?: readonly string[];
}

/** The server puts this before the script: the declared parameters of each route. */
declare const FIELDS: Record<string, Field[]>;

/** Proxies commonly refuse an address of over 8 kB. */
export const MAX_QUERY_LENGTH = 6000;
/** A comma inside brackets, as in `a{1,3}`, parts nothing. */
const WORD = /(?:\[[^\]\s]*\]|\{[^}\s]*\}|[^\s,;])+/g;
const PHRASE = /[^\s,;][^\n\t,;]*/g;

export function fieldsOf(route: string): Field[] {
  return FIELDS[route] ?? [];
}

/** The items in a box that takes several. Only a brand may have blanks in it. */
export function itemsOf(name: string, text: string): string[] {
  const items = text.replace(/(^|\s)#.*/g, '').match(name === 'brand' ? PHRASE : WORD) ?? [];
  return items.map((item) => item.trim().replace(/^"(.+)"$/, '$1'));
}

/** As the API takes them: one parameter for each item of a list, none that is empty, and a switch as 1 or 0. */
export function normalize(values: URLSearchParams, fields: Field[]): URLSearchParams {
  const query = new URLSearchParams();
  for (const [name, value] of values) {
    const type = fields.find((field) => field.name === name)?.type;
    if (type === 'flag') query.set(name, /^(0|false|off|no)$/.test(value) ? '0' : '1');
    else
      for (const item of type === 'texts' ? itemsOf(name, value) : [value.trim()]) if (item) query.append(name, item);
  }
  return query;
}

/** A copy, in which null takes a parameter out. */
export function withValues(query: URLSearchParams, values: Record<string, string | null>): URLSearchParams {
  const changed = new URLSearchParams(query);
  for (const [name, value] of Object.entries(values)) {
    if (value === null) changed.delete(name);
    else changed.set(name, value);
  }
  return changed;
}

/** Long parameters, such as pasted names, go into the fragment, which the server is not sent. */
export function viewAddress(path: string, query: URLSearchParams): string {
  const url = address(path, query);
  return url.length > MAX_QUERY_LENGTH ? url.replace('?', '#') : url;
}

export function currentQuery(): URLSearchParams {
  return new URLSearchParams(location.hash.includes('=') ? location.hash.slice(1) : location.search);
}
