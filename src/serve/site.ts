// The page and its assets. They hold no data, so they need no token.
import { readFileSync } from 'node:fs';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { Refusal } from './http/respond.js';
import { FIELDS } from './http/routes.js';

/** Where bundle.js puts the page. This file lies as deep as the bundles do, so that the path holds for both. */
const PAGE_FOLDER = new URL('../page/', import.meta.url);
const ASSETS = { 'app.js': 'text/javascript', 'style.css': 'text/css', 'icon.svg': 'image/svg+xml' };
const HEADERS = {
  'Cache-Control': 'no-cache',
  'X-Content-Type-Options': 'nosniff',
  'Referrer-Policy': 'no-referrer',
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Resource-Policy': 'same-origin',
  // With Trusted Types and no policy, the browser refuses to turn any text into markup.
  'Content-Security-Policy': [
    "default-src 'none'",
    ...['script-src', 'style-src', 'img-src', 'connect-src', 'form-action'].map((kind) => `${kind} 'self'`),
    ...['base-uri', 'frame-ancestors', 'trusted-types'].map((kind) => `${kind} 'none'`),
    "require-trusted-types-for 'script'",
  ].join('; '),
};

/** Reads the files, and returns the function that sends them. A request's path is only ever a key of `files`. */
export function openSite(): (path: string, request: IncomingMessage, response: ServerResponse) => void {
  const page = read('index.html', 'text/html');
  const files = new Map(Object.entries(ASSETS).map(([name, type]) => [`/${name}`, read(name, type)]));
  // Each link in the menu is a view. They lie side by side, so that relative links hold under a proxy's prefix too.
  for (const [, view = ''] of String(page.body).matchAll(/<a href="(?:\.\/|(\w+))">/g)) files.set(`/${view}`, page);
  return (path, request, response) => {
    const file = files.get(path);
    if (!file && (path.lastIndexOf('/') > 0 || !request.headers.accept?.includes('text/html')))
      throw new Refusal('not_found', 'there is nothing at this path. Try /, /health or /api/stats');
    const { type, body } = file ?? page;
    response.writeHead(file ? 200 : 404, { 'Content-Type': type, 'Content-Length': body.length, ...HEADERS });
    response.end(body);
  };
}

function read(name: string, type: string): { type: string; body: Buffer } {
  // The script makes its forms from the routes' parameters.
  const head = name === 'app.js' ? `const FIELDS = ${JSON.stringify(FIELDS)};\n` : '';
  return { type: `${type}; charset=utf-8`, body: Buffer.from(head + readFileSync(new URL(name, PAGE_FOLDER), 'utf8')) };
}
