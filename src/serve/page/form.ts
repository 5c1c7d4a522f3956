// A form, made from the declared parameters of a route. A new filter appears under "More filters" by itself.

import { type Child, h } from './dom.js';
import { div } from './parts.js';
import { type Field, fieldsOf, normalize, viewAddress, withValues } from './query.js';

/** These shape the answer, and have no input. A form passes them on. */
const HIDDEN = ['limit', 'unicode'];
/** These the page sets itself. */
const OWN = ['next', 'format', 'count'];

export interface Layout {
  /** The button's text. Default "Show". */
  action?: string;
  /** The fields that are always in view, in order. The others are folded away unless one is set. */
  first: string[];
  /** Switches that are on unless the address turns them off. */
  on?: string[];
  omit?: string[];
  /** In place of the route's. */
  declared?: Field[];
}

export interface Asked {
  form: HTMLFormElement;
  /** What the API is to be asked. */
  query: URLSearchParams;
}

/** Submitting it goes to the view's address with the new values. */
export function questionForm(route: string, given: URLSearchParams, layout: Layout): Asked {
  const { action = 'Show', first, omit = [], declared = fieldsOf(route) } = layout;
  const fields = declared.filter(({ name }) => ![...HIDDEN, ...OWN, ...omit].includes(name));
  const query = normalize(withValues(given, { format: null, count: null }), fields);
  const on = fields.map(({ name }) => name).filter((name) => layout.on?.includes(name));
  const more = fields.filter(({ name }) => !first.includes(name));
  const open = more.some(({ name }) => query.has(name));
  for (const name of on) if (!query.has(name)) query.set(name, '1');
  const controls = (some: Field[]): Child => some.map((field) => control(field, query.getAll(field.name)));
  const shown = first.flatMap((name) => fields.filter((field) => field.name === name));
  const [switches, boxes] = [true, false].map((isFlag) => more.filter(({ type }) => (type === 'flag') === isFlag));
  const rows = [boxes, switches].map((some) => div('fields', controls(some)));
  const form = h(
    'form',
    { class: 'filters' },
    div('fields', controls(shown), h('button', { type: 'submit' }, action)),
    more.length > 0 && h('details', { open }, h('summary', {}, 'More filters'), rows),
    HIDDEN.map((name) => query.has(name) && h('input', { type: 'hidden', name, value: query.get(name) ?? '' })),
  );
  form.onsubmit = (event) => {
    event.preventDefault();
    const values = normalize(valuesOf(form), fields);
    const turnedOff = Object.fromEntries(on.map((name) => [name, values.has(name) ? null : '0']));
    location.assign(viewAddress(location.pathname, withValues(values, turnedOff)));
  };
  return { form, query };
}

export function valuesOf(form: HTMLFormElement): URLSearchParams {
  return new URLSearchParams([...new FormData(form)].map(([name, value]) => [name, String(value).trim()]));
}

/** These hold long lists, an item on each line. */
const AREAS = ['name', 'brand'];
const WIDE = [...AREAS, 'keyword', 'host'];
const HINTS: Record<string, string> = {
  keyword: 'bank, pay*',
  name: 'example.com, or paste a list of names or URLs',
  brand: 'acme, example.com, Acme Bank',
  host: 'example.net',
  zone: 'all',
};

function labelOf({ name, label }: Field): string {
  return label ?? name[0].toUpperCase() + name.slice(1).replaceAll('-', ' ');
}

function control(field: Field, values: string[]): HTMLElement {
  const { name, type, help } = field;
  if (type === 'flag') {
    const box = h('input', { type: 'checkbox', name, value: '1', checked: values[0] === '1' });
    return h('label', { class: 'check', title: help }, box, h('span', {}, labelOf(field)));
  }
  const label = h('span', {}, labelOf(field));
  return h('label', { class: WIDE.includes(name) ? 'wide' : undefined, title: help }, label, inputOf(field, values));
}

/** A value that a menu or a date's input could not hold, such as `latest`, is still shown. */
function inputOf({ name, type, choices }: Field, values: string[]): HTMLElement {
  const value = values.join(AREAS.includes(name) ? '\n' : ', ');
  if (choices) {
    const option = (choice: string): HTMLElement =>
      h('option', { value: choice, selected: choice === value }, choice || 'any');
    return h('select', { name }, [...new Set(['', ...choices, value])].map(option));
  }
  const common = { name, placeholder: HINTS[name], autocapitalize: 'none', spellcheck: 'false' };
  if (AREAS.includes(name)) {
    const area = h('textarea', { ...common, rows: Math.min(5, values.length || 3) }, value);
    area.onkeydown = (event) => {
      if (event.key !== 'Enter' || event.shiftKey || event.isComposing) return;
      event.preventDefault();
      area.form?.requestSubmit();
    };
    return area;
  }
  const input = h('input', { ...common, value, type: type === 'day' ? 'date' : undefined });
  if (type === 'count') input.inputMode = 'numeric';
  return input.value === value ? input : h('input', { ...common, value });
}
