/** A way that runs a small job many times, and answers with the rows of the last run. */
export function repeated(times, job) {
  return {
    run() {
      let rows;
      for (let i = 0; i < times; i++) rows = job();
      return rows;
    },
    read: (rows) => ({ id1: rows.map((row) => row.id1), v3: rows.map((row) => row.v3) }),
  };
}
