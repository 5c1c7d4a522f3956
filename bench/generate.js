// Writes a made-up zone: npm run generate -- --domains 10000000 com.txt
import { Option, program } from 'commander';
import { ORDERS, writeZone } from '../dist/generate/zone.js';

program
  .name('generate')
  .argument('<file>', 'where to write the zone, or - for stdout')
  .option('--domains <n>', 'how many domains', Number, 1_000_000)
  .option('--apex <name>', 'the zone', 'com')
  .option('--seed <n>', 'the same seed gives the same zone', Number, 1)
  .addOption(new Option('--order <order>', 'how the lines are sorted').choices(ORDERS).default('bytes'))
  .option('--next-day', 'the same zone a day later')
  .action((file, recipe) => console.error(`${writeZone(file === '-' ? 1 : file, recipe)} domains`))
  .parse();
