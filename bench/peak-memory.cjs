// Preloaded into the command that is measured.
if (require('node:worker_threads').isMainThread) {
  process.on('exit', () => require('node:fs').writeFileSync('peak', String(process.resourceUsage().maxRSS * 1024)));
}
