import { DEFAULT_EXCHANGE } from '../../broker/publish/defaults.js';
import type { PublishOptions } from '../../broker/types.js';
import { plural, printable } from '../../shared/text.js';
import type { Help } from '../command.js';
import { collect, FLAGS } from '../flags.js';
import { printReport, type ReportFlags } from '../formats.js';
import { interruptibly } from '../status.js';
import { warn } from '../terminal.js';

export const help: Help = {
  summary: 'send changes to a RabbitMQ exchange',
  description: 'Send changes to a RabbitMQ topic exchange, from where the last run ended.',
  group: 'Sharing',
  examples: ['publish --queue new-domains --topic added.#', 'publish --follow --since 2026-01-02'],
  options: {
    db: FLAGS.db,
    amqp: FLAGS.amqp,
    exchange: { value: 'name', default: DEFAULT_EXCHANGE, help: 'the durable topic exchange' },
    topic: {
      value: 'pattern',
      parse: collect,
      help: 'send only these changes, such as added.com or dropped.#; may be repeated',
    },
    queue: { value: 'name', help: 'a durable queue, declared if it is missing, to bind to all that is sent' },
    since: { type: 'day', help: 'the day that a first run starts with (default: the latest)' },
    follow: { help: 'keep going, and send each new load' },
    cursor: { type: 'file', help: 'where the cursor is kept (default: beside the database)' },
    json: FLAGS.json,
    quiet: FLAGS.quiet,
  },
};

export async function run(flags: PublishOptions & { topic?: string[] } & ReportFlags): Promise<void> {
  const { publish } = await import('../../broker/publish/publish.js');
  const report = await interruptibly(
    () => 'Run the same command to go on',
    (signal) => publish({ ...flags, topics: flags.topic, signal, onNotice: warn }),
  );
  const { sent, unrouted, exchange } = report;
  if (unrouted > 0) warn(`no queue was bound for ${plural(unrouted, 'change')}. --topic would leave those out`);
  printReport(flags, report, `Sent ${plural(sent, 'message')} to ${printable(exchange)}\n`);
}
