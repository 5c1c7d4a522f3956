// Answers the questions under /api/.
import { once } from 'node:events';
import type { ServerResponse } from 'node:http';
import { availableParallelism } from 'node:os';
import { QUESTIONS, type QuestionName, questionFor } from '../../query/database.js';
import type { Page } from '../../query-pool/answer.js';
import { AskPool } from '../../query-pool/pool.js';
import { csvLine, decodedCell } from '../../shared/cells.js';
import { formatNumber } from '../../shared/text.js';
import type { Lease } from '../../store/read/lease.js';
import { LIMITS } from '../limits.js';
import { Lookups } from './lookups.js';
import { DATA_HEADERS, Refusal, sendJson } from './respond.js';
import { readParameters } from './routes.js';

/** Each page of a download has its own transaction and its own time limit. */
const PAGE_ROWS = 10_000;

type Row = Record<string, string | number | string[] | null>;

export class Api {
  private readonly lookups: Lookups;
  private readonly scans: AskPool;
  private readonly seeks: AskPool;
  private downloads = 0;

  constructor(lease: Lease, timeLimitMs: number) {
    this.lookups = new Lookups(lease);
    const size = Math.min(4, Math.max(2, availableParallelism() - 1));
    this.scans = new AskPool({ db: lease.path, timeLimitMs, size });
    this.seeks = new AskPool({ db: lease.path, timeLimitMs, size: 1 });
  }

  async answer(name: string, parameters: URLSearchParams, response: ServerResponse): Promise<void> {
    // The commonest question, and the one that has to be fastest.
    const only = name === 'lookup' && parameters.size === 1 ? parameters.get('name') : null;
    if (only !== null) return sendJson(response, { rows: [await this.lookups.find(only)], next: null });

    // The command spells it `stats --daily`.
    if (name === 'stats' && parameters.has('daily')) return this.answer('daily', parameters, response);
    const { format = 'json', unicode, next, count, limit, ...options } = readParameters(name, parameters);
    if (format !== 'json' && format !== 'csv') throw new Refusal('usage', '"format" is json or csv');
    const method = questionFor(name as QuestionName, options);
    const question = QUESTIONS[method];
    const leaving = new AbortController();
    response.on('close', () => leaving.abort());
    const { signal } = leaving;
    const pool = question.scans === true || options[question.scans ?? ''] ? this.scans : this.seeks;
    if (count || !question.columns) {
      const { counter } = question;
      const call = { method: counter ?? method, options: { ...options, limit }, count: count === true && !counter };
      const answer = await pool.ask(call, { signal });
      return sendJson(response, count ? { count: answer } : answer);
    }

    const whole = question.size?.({ ...options, limit });
    if (whole !== undefined) options[question.argument as string] = whole;
    const wanted = whole ?? (limit as number | undefined);
    const size = wanted ?? LIMITS.defaultPageRows;
    if ((format === 'json' || whole !== undefined) && (size < 1 || size > LIMITS.pageRows))
      throw new Refusal('limit', `a page has from 1 to ${formatNumber(LIMITS.pageRows)} rows`);
    const readPage = async (size: number, next?: string): Promise<Page<Row>> => {
      const page =
        name === 'lookup' && options.asOf === undefined && !next && (options.names as string[]).length <= size
          ? { rows: await this.lookups.findAll(options.names as string[], options.zone as string), next: null }
          : await pool.ask<Page>({ method, options, page: { size, next } }, { signal });
      const rows = (page.rows as Row[]).filter((row) => question.shows?.(row, options) ?? true);
      return { rows: unicode ? rows.map(decoded) : rows, next: page.next };
    };
    if (format === 'json') return sendJson(response, await readPage(size, next as string | undefined));
    const columns = question.columns(options);
    if (this.downloads >= LIMITS.downloads) throw new Refusal('busy', 'too many downloads are running. Try again');
    this.downloads++;
    const download = { name, columns, readPage, wanted, next: next as string, signal };
    await sendPages(response, download).finally(() => this.downloads--);
  }

  close(): void {
    this.scans.close();
    this.seeks.close();
  }
}

function decoded(row: Row): Row {
  return Object.fromEntries(Object.entries(row).map(([column, cell]) => [column, decodedCell(cell)])) as Row;
}

interface Download {
  name: string;
  columns: string[];
  readPage(size: number, next?: string): Promise<Page<Row>>;
  /** The most rows. Default all. */
  wanted?: number;
  next?: string;
  /** Aborted when the client leaves. */
  signal: AbortSignal;
}

/** Sends a whole list as CSV, at the client's pace. */
async function sendPages(response: ServerResponse, download: Download): Promise<void> {
  const { name, columns, readPage, signal } = download;
  let { next, wanted: left = Number.POSITIVE_INFINITY } = download;
  for (;;) {
    const page = await readPage(Math.max(1, Math.min(left, PAGE_ROWS)), next);
    const rows = page.rows.slice(0, left).map((row) => columns.map((column) => row[column]));
    const lines = (response.headersSent ? rows : [columns, ...rows]).map(csvLine);
    if (!response.headersSent) {
      const file = { 'Content-Disposition': `attachment; filename="${name}.csv"` };
      response.setTimeout(LIMITS.stalledDownloadMs);
      response.writeHead(200, { 'Content-Type': 'text/csv; charset=utf-8', ...file, ...DATA_HEADERS });
    }
    const hasRoom = response.write(lines.map((line) => `${line}\n`).join(''));
    left -= rows.length;
    if (page.next === null || left === 0 || response.req.method === 'HEAD') return void response.end();
    next = page.next;
    // If the client has left, the next page is refused.
    if (!hasRoom) await once(response, 'drain', { signal }).catch(() => {});
  }
}
