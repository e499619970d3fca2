/** How often `similar` is right on Auto-FuzzyJoin, beside its peers and at each threshold. */
import { build, open } from '../dist/index.js';
import { firstAnswers, type JoinSet } from './peers/name-matchers.js';

interface Answer {
  key: string | undefined;
  right: boolean;
  score: number;
  /** The best score once the right key is taken out of the dictionary's answers. */
  impostor: number;
}

const mean = (numbers: number[]): number => numbers.reduce((sum, number) => sum + number, 0) / numbers.length;

function printRow(name: string, shares: number[]): void {
  console.log(`| ${name} | ${shares.map((share) => `${(100 * share).toFixed(1)}%`).join(' | ')} |`);
}

async function answer({ keys, queries, answers }: JoinSet, path: string): Promise<Answer[]> {
  await build(path, keys, { wordIndex: true });
  const names = open(path);
  const found = queries.map((query) => names.similar(query, { limit: 2 }));
  names.close();
  return found.map((matches, i) => ({
    key: matches[0]?.key,
    right: matches[0]?.key === answers[i],
    score: matches[0]?.score ?? 0,
    impostor: matches.find((match) => match.key !== answers[i])?.score ?? 0,
  }));
}

/** Each figure is a mean over sets. The score was tuned on the 1st, 3rd, 5th… set, so the others are the test. */
export async function compareAccuracy(sets: JoinSet[], setsPath: string, scratchPath: string): Promise<void> {
  const peers = firstAnswers(setsPath);
  const ours: Answer[][] = [];
  for (const set of sets) ours.push(await answer(set, scratchPath));

  console.log('\n### Names: the right key comes first\n');
  console.log('| Auto-FuzzyJoin | `similar` | TF-IDF | rapidfuzz |\n|---|---|---|---|');
  for (const [parity, half] of ['The sets that the score was tuned on', 'The other sets'].entries()) {
    const share = (first: (set: number) => (string | undefined)[]): number => {
      const shares = sets.map(({ answers }, set) => mean(first(set).map((key, i) => Number(key === answers[i]))));
      return mean(shares.filter((_, set) => set % 2 === parity));
    };
    const ourShare = share((set) => ours[set].map(({ key }) => key));
    printRow(half, [ourShare, share((set) => peers[set].tfIdf), share((set) => peers[set].rapidfuzz)]);
  }

  console.log('\n| `minScore` | Recall | Precision | Precision if half have no match |\n|---|---|---|---|');
  const tested = ours.filter((_, set) => set % 2 === 1);
  const rate = (test: (answer: Answer) => boolean): number =>
    mean(tested.map((answers) => answers.filter(test).length / answers.length));
  for (const least of [0.5, 0.6, 0.7, 0.8, 0.9]) {
    const right = rate(({ right, score }) => right && score >= least);
    const given = rate(({ score }) => score >= least);
    const fooled = rate(({ impostor }) => impostor >= least);
    printRow(`${least}`, [right, right / given, right / (given + fooled)]);
  }
}
