// What tells a name's other spellings from its siblings, among a few keys and with the starting weights.
import { expect, test } from 'vitest';
import { built } from '../support/dictionaries.js';
import { scratch } from '../support/scratch.js';

const fresh = scratch();
const make = (entries, options) => built(fresh(), entries, options);

async function best(keys, query) {
  const [first] = (await make(keys, { link: true })).link(query, { minConfidence: 0.5 });
  return first?.key;
}

const FIRMS = ['Z Freight Handling Limited', 'Alder Income Trust VI', 'Marlow Shares Series C', 'Pinfold Analytics'];
const MODELS = ['Corvid InkPro QX-T7310FW Colour Copier', 'Dunlin LP560 Label Maker', 'Ferro Tab 8', 'Ferro Tab 8 Max'];
const INITIALS = ['TGW Partners', 'Osprey Partners', 'B N M Holdings', 'Kestrel Mining Partners'];
const TWO = ['Osprey Salt Company', 'Osprey Coal Company'];
const JOINED = ['PLC HORIZON', 'Red Elk', 'Trans Polar Cable', 'OOO KESTREL'];
const EXACT = ['F', 'F#', 'F*', 'Hull to Bath', 'Bath to Hull', 'Ferro Tab 8', 'Ferro Tab 8+'];

test.each([
  [FIRMS, 'Q Freight Handling Limited', undefined],
  [FIRMS, 'Alder Income Trust VII', undefined],
  [FIRMS, 'Alder Income Trust V', undefined],
  [FIRMS, 'Marlow Shares Series D', undefined],
  [FIRMS, 'Alder Income Trust 6', 'Alder Income Trust VI'],
  [FIRMS, 'Pinfold Analitics Ltd', 'Pinfold Analytics'],
  [MODELS, 'Corvid T7310 copier', MODELS[0]],
  [MODELS, 'Dunlin LP561 Label Maker', undefined],
  [MODELS, 'Dunlin LP 560 Label Maker', MODELS[1]],
  [MODELS, 'Ferro Tab8', 'Ferro Tab 8'],
  [MODELS, 'Ferro Tab 9', undefined],
  [INITIALS, 'T-G-W Partners', 'TGW Partners'],
  [INITIALS, 'T.G.W. Partners', 'TGW Partners'],
  [INITIALS, 'BNM Holdings', 'B N M Holdings'],
  [INITIALS, 'P-Q-R Partners', undefined],
  [INITIALS, 'M B N Holdings', undefined],
  [TWO, 'Osprey Salt Co', TWO[0]],
  [TWO, 'Osprey Salt Company Inc', TWO[0]],
  [TWO, 'Osprey Timber Company', undefined],
  [JOINED, 'PLCHORIZON', 'PLC HORIZON'],
  [JOINED, 'HORIZONPLC', 'PLC HORIZON'],
  [JOINED, 'redelk', 'Red Elk'],
  [JOINED, 'TransPolarCable', 'Trans Polar Cable'],
  ...EXACT.map((key) => [EXACT, key, key]),
])('%#: among %j, %s is %s', async (keys, query, right) => {
  expect(await best(keys, query)).toBe(right);
});

test('the same code counts for more than the same words', async () => {
  const keys = ['Corvid QX-TD4410B Cordless Drill', 'Corvid Workshop Set QXTD4400B'];
  const [first, second] = (await make(keys, { link: true })).link('Corvid QX-TD4400B Cordless Drill');
  expect(first.key).toBe(keys[1]);
  expect(first.confidence).toBeGreaterThan(0.2);
  expect(second.confidence).toBeLessThan(0.2);
});

test.each([
  ['swapped columns', ['Quill', 'Ada', '1984-03-07', ''], 0],
  ['a date in another layout', ['Ada', 'Quill', '7/3/1984', ''], 0],
  ['a digit off in a date', ['Ada', 'Quill', '1984-03-01', '12 Mill Ln'], 0],
  ['a new address', ['Ada', 'Quill', '1984-03-07', '99 Park Road'], 0],
  ['a relative at the same address', ['Joe', 'Baker', '1979-06-02', '4 High Street'], undefined],
  ['a namesake', ['Ada', 'Stone', '1961-09-22', '7 Church Lane'], undefined],
])('a record with %s', async (_, query, right) => {
  const keys = [
    ['Ada', 'Quill', '1984-03-07', '12 Mill Lane'],
    ['Tom', 'Baker', '1950-11-30', '4 High Street'],
    ['Ann', 'Baker', '1952-01-15', '4 High Street'],
  ];
  const entries = keys.map((key) => ({ key }));
  expect(await best(entries, query)).toEqual(keys[right]);
});
