// With no --since or --until, an answer is about each zone's last load, which may have changed nothing or be old.
import type { Showing } from './ask.js';
import type { QuestionFlags } from './question-flags.js';
import { warn } from './terminal.js';

export function explainLastLoads({ zone, since, until }: QuestionFlags): Showing<{ date: string }> {
  if ((since ?? until) !== undefined) return {};
  let oldest: string | undefined;
  return {
    sees({ date }) {
      if (oldest === undefined || date < oldest) oldest = date;
    },
    async explain(source, count) {
      if (count > 0 && oldest === undefined) return;
      const { latest, beforeRepeat: day } = await source.extent({ zone });
      if (count === 0 && day)
        warn(`the last load changed nothing, as when a file is loaded twice. To look further back, add --since ${day}`);
      if (oldest && latest && oldest < latest)
        warn(
          `this repeats old changes, from ${oldest}, in zones that have no load dated ${latest}. For only that day's, add --since latest`,
        );
    },
  };
}
