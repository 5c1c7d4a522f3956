// The page's start. Links and forms load a new URL, so the browser's own history, focus and bookmarks all work.
import { refang } from '../../zone/defanged.js';
import { ApiError, type Health, readHealth } from './api.js';
import { address, type Child, h, show } from './dom.js';
import { failure } from './failure.js';
import { card, empty, heading, plural } from './parts.js';
import { currentQuery, itemsOf, viewAddress } from './query.js';
import { signIn } from './sign-in.js';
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
addEventListener('unauthorized', () => signIn(main, start));
void start();

async function start(): Promise<void> {
  const view = VIEWS[location.pathname.replace(/.*\//, '/')] ?? notFound;
  try {
    const health = await readHealth();
    const isRelay = health.broker !== undefined;
    document.body.classList.toggle('relay', isRelay);
    if (isRelay && view !== live) return location.replace('live');
    const { problems = 0 } = health;
    const warning = h(
      'a',
      { class: 'attention', href: './' },
      `Some answers may be out of date: see ${plural(problems, 'problem')}`,
    );
    show(main, problems > 0 && view !== overview && warning, view(currentQuery(), health));
  } catch (error) {
    if (!(error instanceof ApiError && error.code === 'unauthorized'))
      show(main, heading('No answer'), card(null, failure(error, start)));
  }
}

function notFound(): Child {
  return [heading('Not found'), card(null, empty('There is no view at this address.'))];
}
