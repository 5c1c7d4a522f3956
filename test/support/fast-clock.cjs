// Makes this process's pauses 20,000 times shorter, and moves `performance.now()` on as if they had been waited out.
const { syncBuiltinESMExports } = require('node:module');
const timers = require('node:timers/promises');

/** Returns a function that puts the real clock back. */
function speedUpClock() {
  const { setTimeout: sleep } = timers;
  const { now } = performance;
  let skipped = 0;
  performance.now = () => now.call(performance) + skipped;
  timers.setTimeout = async (ms, value, options) => {
    // Shorter ones are polls, which must not spin.
    if (ms < 100) return sleep(ms, value, options);
    const end = performance.now() + ms;
    await sleep(ms / 20_000, undefined, options);
    skipped += Math.max(0, end - performance.now());
    return value;
  };
  syncBuiltinESMExports();
  return () => {
    performance.now = now;
    timers.setTimeout = sleep;
    syncBuiltinESMExports();
  };
}

if (module.isPreloading) speedUpClock();
module.exports = { speedUpClock };
