// Times each stage of the pipeline alone, on one thread.

import { ChunkPool, readChunks } from '../input/chunks.js';
import { decode } from '../input/decode.js';
import { fileInput } from '../input/file-input.js';
import type { ByteSource } from '../input/source.js';
import { type ParseJob, ParseStream } from '../load/parse-stream.js';
import { planFor } from '../load/planning.js';
import { checkOptions, type Settings } from '../load/settings.js';
import { startTally } from '../load/tally.js';
import type { LoadOptions } from '../load/types.js';
import { type ChunkResult, type ChunkTask, parseChunk } from '../parse/chunk.js';
import type { Plan } from '../parse/plan.js';
import { Writer } from '../store/write/writer.js';
import type { Sample, Stage } from './types.js';

const CHUNK_BYTES = 2 << 20;

export type StageSeconds = Record<Stage['stage'], number>;

export async function timeStages(sample: Sample, options: LoadOptions): Promise<StageSeconds> {
  const settings = await checkOptions(options);
  const read = await timeReading(sample.textPath);
  const inflate = await timeReading(sample.gzipPath);
  const { parse, plan, results } = await timeParsing(sample.textPath, settings);
  return { read, inflate, parse, write: timeWriting(plan, results, settings) };
}

async function open(path: string): Promise<ByteSource> {
  return decode(await fileInput(path).open(() => {}), path, undefined);
}

async function timeReading(path: string): Promise<number> {
  const start = performance.now();
  const source = await open(path);
  const pool = new ChunkPool(CHUNK_BYTES);
  for await (const chunk of readChunks(source, pool)) pool.release(chunk);
  await source.close();
  return (performance.now() - start) / 1000;
}

async function timeParsing(
  path: string,
  settings: Settings,
): Promise<{ parse: number; plan: Plan; results: ChunkResult[] }> {
  const source = await open(path);
  const plan = await planFor(source, settings);
  await source.skip(plan.offset);
  let milliseconds = 0;
  const parse = async (task: ChunkTask): Promise<ChunkResult> => {
    const start = performance.now();
    const result = parseChunk(task);
    milliseconds += performance.now() - start;
    return result;
  };
  const pool = { chunks: new ChunkPool(CHUNK_BYTES), window: 1, parse };
  const task: ParseJob['task'] = () => ({ plan, hostSeed: null, keepRecords: false, generated: 0 });
  const stream = new ParseStream({ pool, task, allowInclude: false, encoding: undefined }, fileInput(path), plan);
  const results: ChunkResult[] = [];
  for await (const { result } of stream.results(source)) results.push(result);
  await source.close();
  return { parse: milliseconds / 1000, plan, results };
}

function timeWriting(plan: Plan, results: ChunkResult[], settings: Settings): number {
  const start = performance.now();
  const monitor = { isStopping: () => false, notice() {} };
  const writer = new Writer({ ...settings, path: settings.db }, monitor);
  const position = { plan, place: plan, tally: startTally(plan) };
  writer.begin({
    source: '',
    fingerprint: null,
    resume: false,
    date: '',
    apex: plan.apex,
    serial: null,
    snapshot: false,
    tagged: false,
    keepRecords: false,
    position,
  });
  for (const { found } of results) writer.write({ found, entries: [], rejects: [], position });
  writer.finish({
    lines: 0,
    rejected: 0,
    closed: false,
    lastLine: 'ended',
    summary: { rule: plan.select, mode: 'add', names: 0 },
  });
  writer.close(true);
  return (performance.now() - start) / 1000;
}
