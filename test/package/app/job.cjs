module.exports = async ({ build, createPool, LookasideError, open }) => {
  const entries = [
    ['Kraków', { population: 755050 }],
    ['Łódź', { population: 768755 }],
  ];
  await build('cities.dict', entries, { fold: ['case', 'accents'] });
  const cities = open('cities.dict');
  const answers = { population: cities.get('Kraków').population, enriched: [] };
  answers.fuzzy = cities.fuzzy('krakwo').map((match) => match.key);

  // The pool is left open, since an idle one must let the process end.
  const pool = createPool({ dictionaries: { cities }, threads: 2 });
  const lookups = [{ dictionary: 'cities', on: 'town', as: 'city', match: 'fuzzy' }];
  for await (const order of pool.enrich([{ town: 'lodzz' }], lookups)) answers.enriched.push(order);

  try {
    open('missing.dict');
  } catch (error) {
    answers.missing = error instanceof LookasideError && error.code;
  }
  console.log(JSON.stringify(answers));
};
