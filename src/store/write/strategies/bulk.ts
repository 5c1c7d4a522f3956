import { jsonArray, jsonObject } from '../../../names/json.js';
import type { Connection } from '../../file/connection.js';
import { PRESENT } from '../../format/state.js';
import type { Strategy } from './strategy.js';

// OR FAIL spares the statement its own journal. After any failure the whole transaction is rolled back.
const PLAIN = `INSERT OR FAIL INTO zl_names SELECT ?, value, ? + rowid, ${PRESENT} FROM json_each(?)`;
const TAGGED = 'INSERT OR FAIL INTO zl_names SELECT ?, key, ? + rowid, value FROM json_each(?)';

/** One statement for each batch. SQLite reads the names out of the workers' bytes, so no row passes through JavaScript. */
export function bulk(connection: Connection): Strategy {
  return {
    insert({ zoneId, firstSlot, names }) {
      // Numbers would bind as doubles, and be converted for each row.
      const shared = [zoneId, firstSlot].map(BigInt);
      if (names.tags) connection.run(TAGGED, ...shared, jsonObject(names));
      else connection.run(PLAIN, ...shared, jsonArray(names));
    },
  };
}
