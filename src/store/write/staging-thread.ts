// Builds a staged database, so that the writer neither sorts the rows nor writes their pages.
import { workerData } from 'node:worker_threads';
import type { DatabasePaths } from '../../shared/paths.js';
import { answerCalls } from '../../shared/thread.js';
import { openBeside } from '../file/build.js';
import { explainWriting } from '../file/explain.js';
import type { OpenFile } from '../file/in-place.js';
import { type IndexCalls, IndexWriter } from './index-writer.js';
import { pages } from './strategies/pages.js';
import type { Strategy } from './strategies/strategy.js';

export interface StagingJob {
  paths: DatabasePaths;
  tempDir: string;
  /** Set to 1 to cut long work short. */
  stop: Int32Array;
}

export interface StagingCalls extends IndexCalls {
  /** Returns the path of the new file. */
  open(job: StagingJob): string;
  commit(none: null): void;
  /** Deletes the file. */
  close(none: null): void;
}

let name: string;
let build: OpenFile;
let strategy: Strategy;
let writer: IndexWriter;

answerCalls<StagingCalls>(
  {
    open({ paths, tempDir, stop }) {
      name = paths.name;
      build = openBeside(paths, { isStopping: () => Atomics.load(stop, 0) !== 0, notice() {} });
      strategy = pages(build.connection, build.file);
      writer = new IndexWriter(build.connection, strategy.append, tempDir);
      return build.file;
    },
    writeServed: explained((rows) => writer.writeServed(rows)),
    addSets: explained((rows) => writer.addSets(rows)),
    writeSets: explained((table) => writer.writeSets(table)),
    commit: explained(() => build.connection.commit()),
    close() {
      writer?.close();
      strategy?.close?.();
      build?.close(false);
    },
  },
  'close',
  workerData,
);

function explained<Argument>(call: (argument: Argument) => void): (argument: Argument) => void {
  return (argument) => {
    try {
      call(argument);
    } catch (error) {
      throw explainWriting(error, name);
    }
  };
}
