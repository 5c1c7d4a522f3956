// Runs SQL as `duckdb FILE SQL` would, through the npm package, which NODE_PATH may point to.
const { DuckDBInstance } = require('@duckdb/node-api');

DuckDBInstance.create(process.argv[2]).then(async (instance) => {
  const connection = await instance.connect();
  console.log((await connection.runAndReadAll(process.argv[3])).getRows().join('\n'));
  connection.closeSync();
  instance.closeSync();
});
