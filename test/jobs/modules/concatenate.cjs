// gather.js as CommonJS, with async functions, and with a combiner that changes the values it is given.
async function concatenate(_key, lists) {
  const [all] = lists;
  for (const list of lists) all.push(...list);
  return all;
}

module.exports = {
  async *map(record) {
    for (const [key, value] of record) yield [key, [value]];
  },
  combine: concatenate,
  reduce: concatenate,
};
