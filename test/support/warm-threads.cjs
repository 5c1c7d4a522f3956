// Starting its threads is five sixths of the cost of a small load. So in a test's own process, a thread that has finished
// is kept. It runs the next thread's bundle from the first line, with no variable left over, and a pool of parsers is used
// again as it is. The command is not affected, nor is a test file that calls `keepThreads(false)`.
const { EventEmitter } = require('node:events');
const { readFileSync } = require('node:fs');
const { createRequire, syncBuiltinESMExports } = require('node:module');
const { basename, dirname } = require('node:path');
const { fileURLToPath } = require('node:url');
const { compileFunction } = require('node:vm');
const threads = require('node:worker_threads');
const piscina = require('piscina');

const { MessageChannel, Worker, parentPort, workerData } = threads;
const { Piscina } = piscina;
/** These talk only through their port, and are done when it closes. */
const KEPT = ['writer-thread.cjs', 'repair-thread.cjs', 'batch-thread.cjs'];

const idle = new Map();
const idleOf = (kind) => idle.get(kind) ?? idle.set(kind, []).get(kind);

class WarmWorker extends EventEmitter {
  unanswered = new Set();

  constructor(file, options) {
    super();
    const { port1, port2 } = new MessageChannel();
    const host = idleOf(file).pop() ?? new Worker(__filename, { ...options, workerData: __filename });
    const fail = (error) => this.emit('error', error);
    const exit = (status) => {
      host.off('error', fail).off('exit', exit);
      this.emit('exit', status);
    };
    this.host = host.on('error', fail).on('exit', exit);
    this.ended = new Promise((resolve) => this.on('exit', resolve));
    this.port = port1.on('message', (message) => {
      this.unanswered.delete(message.id);
      this.emit('message', message);
    });
    port1.on('close', () => {
      // With a call unanswered, the thread has died or is being ended.
      if (this.unanswered.size > 0) return;
      host.unref();
      idleOf(file).push(host);
      exit(0);
    });
    host.ref();
    host.postMessage({ file, port: port2, data: options.workerData }, [port2]);
  }

  postMessage(message, moved) {
    if (message.id !== undefined) this.unanswered.add(message.id);
    this.port.postMessage(message, moved);
  }

  terminate() {
    if (this.unanswered.size > 0) this.host.terminate();
    else this.port.close();
    return this.ended;
  }
}

/** A pool that is destroyed with no task running serves the next load that wants as many threads. */
class WarmPiscina {
  running = 0;

  constructor(options) {
    this.idle = idleOf(JSON.stringify(options));
    this.pool = this.idle.pop() ?? new Piscina(options);
  }

  on(event, listener) {
    this.pool.removeAllListeners(event).on(event, listener);
  }

  run(task) {
    if (this.destroyed) return Promise.reject(new Error('the pool has been destroyed'));
    this.running++;
    return this.pool.run(task).finally(() => this.running--);
  }

  async destroy() {
    this.destroyed ??= this.running > 0 ? this.pool.destroy() : this.idle.push(this.pool);
    await this.destroyed;
  }
}

const WorkerOrWarm = new Proxy(Worker, {
  construct: (_, [file, options]) =>
    KEPT.includes(basename(String(file))) ? new WarmWorker(fileURLToPath(file), options) : new Worker(file, options),
});

function keepThreads(keeps) {
  threads.Worker = keeps ? WorkerOrWarm : Worker;
  Object.defineProperty(piscina, 'Piscina', { value: keeps ? WarmPiscina : Piscina });
  syncBuiltinESMExports();
}

const compiled = new Map();

/** As `require`, but the bundles' files run again for each `modules`. */
function runBundle(file, modules) {
  if (modules.has(file)) return modules.get(file).exports;
  const module = { exports: {} };
  modules.set(file, module);
  const plain = createRequire(file);
  const within = (id) => (id.startsWith('./') ? runBundle(plain.resolve(id), modules) : plain(id));
  const parameters = ['exports', 'require', 'module', '__filename', '__dirname'];
  if (!compiled.has(file))
    compiled.set(file, compileFunction(readFileSync(file, 'utf8'), parameters, { filename: file }));
  compiled.get(file)(module.exports, within, module, file, dirname(file));
  return module.exports;
}

if (workerData === __filename) {
  keepThreads(true);
  parentPort.on('message', ({ file, port, data }) => {
    Object.assign(threads, { parentPort: port, workerData: data });
    runBundle(file, new Map());
  });
}

module.exports = { keepThreads };
