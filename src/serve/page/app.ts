// The page's start. Links and forms load a new URL, so the browser's own history, focus and bookmarks all work.

import { refang } from '../../zone/defanged.js';
import { ApiError, type Health, readHealth, token } from './api.js';
import { address, type Child, h, show } from './dom.js';
import { failure } from './failure.js';
import { card, div, emptyCard, heading, plural } from './parts.js';
import { currentQuery, itemsOf, viewAddress } from './query.js';
import { changes, dangling, nameservers, search, watch } from './views/lists.js';
import { live } from './views/live.js';
import { lookup } from './views/lookup.js';
import { overview } from './views/overview.js';
import { providers } from './views/providers.js';

type View = (query: URLSearchParams, health: Health) => Child;

/** The server gives the page at each path that the menu in index.html has a link to. */
const VIEWS: Record<string, View | undefined> = {
  '/': overview,
  '/changes': changes,
  '/watch': watch,
  '/live': live,
  '/search': search,
  '/lookup': lookup,
  '/ns': nameservers,
  '/providers': providers,
  '/dangling': dangling,
};
/** A URL, or labels with dots between them and no glob. */
const NAME = /^[a-z]+:\/\/|^[^.*?[][^*?[]*\.[^*?[]+$/i;
const main = document.querySelector('main') as HTMLElement;
const finder = document.querySelector('#find') as HTMLFormElement;
const box = finder.elements.namedItem('q') as HTMLInputElement;

finder.onsubmit = (event) => {
  event.preventDefault();
  const names = itemsOf('name', box.value);
  const areNames = names.every((name) => NAME.test(refang(name)));
  const query = new URLSearchParams(names.map((name) => ['name', name]));
  location.assign(areNames ? viewAddress('lookup', query) : address('search', { q: box.value.trim() }));
};
document.onkeydown = (event) => {
  const isTyping = (event.target as Element).matches('input, select, textarea');
  if (event.key !== '/' || event.ctrlKey || event.metaKey || isTyping) return;
  event.preventDefault();
  box.focus();
};
(document.querySelector('.skip') as HTMLElement).onclick = (event) => {
  event.preventDefault();
  main.focus();
};
for (const link of document.querySelectorAll<HTMLAnchorElement>('nav a'))
  if (link.pathname === location.pathname) link.ariaCurrent = 'page';
addEventListener('hashchange', start);
addEventListener('unauthorized', signIn);
void start();

async function start(): Promise<void> {
  const view = VIEWS[location.pathname.replace(/.*\//, '/')] ?? notFound;
  try {
    const health = await readHealth();
    const isRelay = health.broker !== undefined;
    document.body.classList.toggle('relay', isRelay);
    if (isRelay && view !== live) return location.replace('live');
    const { problems = 0 } = health;
    const text = `Some answers may be out of date: see ${plural(problems, 'problem')}`;
    const warning = h('a', { class: 'attention', href: './' }, text);
    show(main, problems > 0 && view !== overview && warning, view(currentQuery(), health));
  } catch (error) {
    if (!(error instanceof ApiError && error.code === 'unauthorized'))
      show(main, heading('No answer'), card(null, failure(error, start)));
  }
}

function notFound(): Child {
  return [heading('Not found'), emptyCard('There is no view at this address.')];
}

/** Puts a form for the token in the view's place, unless it is there already. */
function signIn(): void {
  if (main.querySelector('[type=password]')) return;
  const pattern = '\\s*[!-~]+\\s*';
  const input = h('input', { type: 'password', autocomplete: 'current-password', pattern, required: true });
  const label = h('label', { class: 'wide' }, h('span', {}, 'Token'), input);
  const why = h('p', {}, 'This server needs a token. Whoever runs it can give you one.');
  const form = h('form', { class: 'body' }, why, div('fields', label, h('button', { type: 'submit' }, 'Sign in')));
  form.onsubmit = (event) => {
    event.preventDefault();
    token.set(input.value.trim());
    show(main);
    void start();
  };
  show(main, heading('Sign in'), card(null, token.get() !== null && failure(new Error('the token is wrong')), form));
  input.focus();
}
