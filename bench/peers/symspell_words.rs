//! Times the crate symspell_rs on a word list and a list of queries, and prints the result as JSON.

use std::{env, fs, hint::black_box, time::Instant};
use symspell_rs::{Suggestion, SymSpell, Verbosity};

const ROUNDS: usize = 5;

fn resident_bytes() -> u64 {
    let status = fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find(|line| line.starts_with("VmRSS:")).unwrap();
    1024 * line.split_whitespace().nth(1).unwrap().parse::<u64>().unwrap()
}

/// The matches of each query, from the round that warms up, and the median time of the other rounds.
fn measure(queries: &[&str], search: impl Fn(&str) -> Vec<Suggestion>) -> String {
    let spell = |found: &Suggestion| format!(r#"{{"key":{:?},"distance":{}}}"#, found.term, found.distance);
    let found: Vec<String> = queries
        .iter()
        .map(|query| format!("[{}]", search(query).iter().map(spell).collect::<Vec<_>>().join(",")))
        .collect();
    let mut times = [0; ROUNDS].map(|_| {
        let start = Instant::now();
        queries.iter().for_each(|query| drop(black_box(search(query))));
        start.elapsed()
    });
    times.sort();
    format!(r#"{{"seconds":{},"found":[{}]}}"#, times[ROUNDS / 2].as_secs_f64(), found.join(","))
}

fn main() {
    let [words, queries] = [1, 2].map(|place| fs::read_to_string(env::args().nth(place).unwrap()).unwrap());
    let queries: Vec<&str> = queries.lines().collect();
    let before = resident_bytes();
    let mut index = SymSpell::new(2, None, 7, 1);
    for word in words.lines() {
        index.create_dictionary_entry(word, 1);
    }
    let bytes = resident_bytes() - before;
    let all = [1, 2].map(|edits| measure(&queries, |q| index.lookup(q, Verbosity::All, edits, &None, None, false)));
    let best = measure(&queries, |q| index.lookup(q, Verbosity::Top, 2, &None, None, false));
    println!(r#"{{"bytes":{bytes},"within1":{},"within2":{},"best":{best}}}"#, all[0], all[1]);
}
