// The average of each ticker's last three prices, from quotes in any order and of any number.
//   node examples/moving-averages.js
import { groupSort } from 'lookaside/jobs';

const WINDOW = 3;

/** @type {[ticker: string, quote: { day: Date, price: number }][]} */
const quotes = [
  ['INIT', { day: new Date('2024-03-06'), price: 52 }],
  ['ACME', { day: new Date('2024-03-07'), price: 17 }],
  ['ACME', { day: new Date('2024-03-04'), price: 10 }],
  ['INIT', { day: new Date('2024-03-05'), price: 50 }],
  ['ACME', { day: new Date('2024-03-06'), price: 14 }],
  ['ACME', { day: new Date('2024-03-05'), price: 12 }],
];

// Only the window is held, however long a ticker's history is.
const averages = groupSort(quotes, { orderBy: (quote) => quote.day }).mapStreamByKey(async function* (history) {
  const prices = [];
  for await (const { day, price } of history) {
    if (prices.push(price) > WINDOW) prices.shift();
    yield { day, average: prices.reduce((sum, each) => sum + each) / prices.length };
  }
});

for await (const [ticker, { day, average }] of averages) {
  console.log(ticker, day.toISOString().slice(0, 10), average.toFixed(2));
}
