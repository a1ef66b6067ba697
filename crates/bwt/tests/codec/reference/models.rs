//! "Runs and steps", and forms 2 and 3.

use std::array::from_fn;
use std::collections::HashMap;

use super::Reader;

type List = [i64; 16];

/// The least number, and each class's extra bits.
type Classes = (i64, List);
const NIBBLE: Classes = (0, [0; 16]);
const RANK: Classes = (1, [0, 0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6]);
const LENGTH: Classes = (1, [0, 0, 0, 0, 1, 1, 2, 2, 3, 3, 5, 6, 7, 8, 9, 16]);
const LENGTH_LEVELS: List = [0, 3, 5, 7, 8, 9, 10, 11, 11, 12, 13, 13, 14, 14, 15, 15];

/// A name, and the values of its contexts.
type Key = (&'static str, [i64; 3]);

fn key(name: &'static str, contexts: &[i64]) -> Key {
    (
        name,
        from_fn(|index| contexts.get(index).copied().unwrap_or(0)),
    )
}

struct Section<'a, 'p> {
    reader: &'a mut Reader<'p>,
    states: [u64; 2],
    runs: i64,
    lists: HashMap<Key, List>,
    averages: HashMap<Key, i64>,
    dither: List,
}

impl<'a, 'p> Section<'a, 'p> {
    fn new(reader: &'a mut Reader<'p>) -> Self {
        Self {
            reader,
            states: [1 << 31; 2],
            runs: 0,
            lists: HashMap::new(),
            averages: HashMap::new(),
            dither: from_fn(|i| 4 * i as i64),
        }
    }

    /// Spells `len` bytes. `run` reads the byte and the length of one run.
    fn spell(mut self, len: usize, mut run: impl FnMut(&mut Self) -> (u8, i64)) -> Vec<u8> {
        let mut bytes = Vec::new();
        while bytes.len() < len {
            if self.runs % 65_536 == 0 {
                assert_eq!(self.states, [1 << 31; 2]);
                self.states = from_fn(|_| self.word() | self.word() << 32);
            }
            let (byte, length) = run(&mut self);
            bytes.extend(vec![byte; length as usize]);
            self.runs += 1;
        }
        assert_eq!(self.states, [1 << 31; 2]);
        bytes
    }

    fn word(&mut self) -> u64 {
        self.reader.field(32) as u64
    }

    /// Gives the class and the number.
    fn step(&mut self, bounds: List, (least, extra_bits): Classes) -> (usize, i64) {
        let bounds: Vec<u64> = bounds
            .iter()
            .map(|&bound| bound as u64)
            .chain([32_768])
            .collect();
        assert!(bounds[0] == 0 && bounds.is_sorted_by(|a, b| a < b));
        let mut x = self.states[0];
        let t = x % 32_768;
        let class = bounds.iter().rposition(|&bound| bound <= t).unwrap();
        x = x / 32_768 * (bounds[class + 1] - bounds[class]) + t - bounds[class];
        let extra = x % (1 << extra_bits[class]);
        x >>= extra_bits[class];
        if x < 1 << 31 {
            x = x << 32 | self.word();
        }
        self.states = [self.states[1], x];
        let below: i64 = extra_bits[..class].iter().map(|bits| 1 << bits).sum();
        (class, least + below + extra as i64)
    }

    fn list(&mut self, key: Key) -> &mut List {
        self.lists.entry(key).or_insert_with(|| {
            from_fn(|i| match (key.0.split(' ').next().unwrap(), i as i64) {
                ("ranks" | "lengths", 0) => 16_384,
                ("ranks", i) => 2048 * i,
                ("lengths", i) => i + 32_752 * i / (i + 1),
                ("weights", _) => 7000,
                ("first", i) => -1200 * i,
                _ => 0,
            })
        })
    }

    fn level(&self, average: Key) -> i64 {
        self.averages
            .get(&average)
            .map_or(0, |average| average / 256)
    }

    fn learn_level(&mut self, average: Key, shift: u32, level: i64) {
        let average = self.averages.entry(average).or_default();
        *average = *average - *average / (1 << shift) + level * (1 << (8 - shift));
    }

    /// A step of form 2, by the mean of the first two distributions and then of that and any third.
    fn averaged_step(&mut self, sources: &[(Key, i64)], classes: Classes) -> (usize, i64) {
        let lists = sources.iter().map(|&(key, _)| *self.list(key));
        let mut bounds = lists
            .reduce(|d, e| from_fn(|i| (d[i] + e[i] + 1) / 2))
            .unwrap();
        bounds[0] = 0;
        let (class, number) = self.step(bounds, classes);
        for &(key, final_rate) in sources {
            let list = self.list(key);
            let rate = list[0];
            for (i, value) in list.iter_mut().enumerate() {
                let target = match i {
                    0 => final_rate,
                    _ if i <= class => i as i64,
                    _ => i as i64 + 32_752,
                };
                *value -= ((*value - target) * rate).div_euclid(65_536);
            }
        }
        (class, number)
    }

    /// A step of form 3.
    fn mixed_step(&mut self, inputs: Inputs, classes: Classes) -> (usize, i64) {
        let mut totals = [0; 16];
        for &key in inputs.scores {
            let scores = *self.list(key);
            totals = from_fn(|i| clamp(totals[i] + scores[i]));
        }
        for &(trace, weights, ..) in inputs.traces {
            let (x, w) = (*self.list(trace), *self.list(weights));
            totals = from_fn(|i| clamp(totals[i] + (x[i] * w[i]).div_euclid(65_536)));
        }
        if let Some(i) = inputs.excluded {
            totals[i] = clamp(totals[i] - 32_767);
        }
        let greatest = *totals.iter().max().unwrap();
        let gaps = totals.map(|total| clamp(greatest - total));
        let powers = gaps.map(|g| (32_767 - 8 * (g % 2048)) / (1 << (g / 2048)));
        let factor = 32_736 * 32_768 / powers.iter().sum::<i64>();
        let p = powers.map(|power| times(power, factor));
        let bounds = from_fn(|i| i as i64 + p[..i].iter().sum::<i64>());
        let (class, number) = self.step(bounds, classes);

        let haste = 256 + 3_072_000 / (2000 + self.runs);
        let errors: List = from_fn(|i| if i == class { 32_736 - p[i] } else { -p[i] });
        let [to_scores, to_weights] = inputs
            .rates
            .map(|rate| errors.map(|e| times(e, rate * haste / 256)));
        self.dither = self.dither.map(|d| (d + 39) % 64);
        let dither = self.dither;
        for &key in inputs.scores {
            let s = self.list(key);
            *s = from_fn(|i| clamp(s[i] + (to_scores[i] + dither[i]).div_euclid(64)));
        }
        for &(trace, weights, rise, fall) in inputs.traces {
            let (x, w) = (*self.list(trace), self.list(weights));
            *w = from_fn(|i| clamp(w[i] + times(to_weights[i], x[i])));
            *self.list(trace) = from_fn(|i| match i == class {
                true => x[i] + times(32_767 - x[i], rise),
                false => x[i] + times(-x[i], fall),
            });
        }
        (class, number)
    }

    /// The node is 16 for the high nibble.
    fn nibble(&mut self, node: i64, last: i64, before: i64) -> i64 {
        let (rises, falls, rates) = match node {
            16 => (
                [10_000, 23_000, 13_000, 10_000],
                [5000, 600, 150, 1200],
                [2600, 40],
            ),
            _ => (
                [15_000, 25_000, 14_000, 8000],
                [11_000, 1000, 80, 1300],
                [2600, 100],
            ),
        };
        let familiarity = self.level(key("familiarity", &[])) / 2;
        let traces: [_; 4] = from_fn(|index| {
            let trace = key(
                "trace",
                &[node, index as i64, if index == 3 { last } else { 0 }],
            );
            let weights = key("weights", &[node / 16, index as i64, familiarity]);
            (trace, weights, rises[index], falls[index])
        });
        let inputs = Inputs {
            scores: &[
                key("node", &[node]),
                key("last", &[node, last]),
                key("before", &[node, before]),
            ],
            traces: &traces,
            rates,
            excluded: (last / 16 == node).then_some(last as usize % 16),
        };
        self.mixed_step(inputs, NIBBLE).1
    }
}

struct Inputs<'a> {
    scores: &'a [Key],
    /// Each with its weights, its rise and its fall.
    traces: &'a [(Key, Key, i64, i64)],
    rates: [i64; 2],
    excluded: Option<usize>,
}

fn clamp(value: i64) -> i64 {
    value.clamp(-32_768, 32_767)
}

fn times(a: i64, b: i64) -> i64 {
    (a * b + 16_384).div_euclid(32_768)
}

fn whole_length(mut next: impl FnMut() -> i64) -> i64 {
    match next() {
        66_560 => 66_559 + whole_length(next),
        length => length,
    }
}

pub(super) fn queued_section(reader: &mut Reader, len: usize) -> Vec<u8> {
    let mut queue: Vec<u8> = (0..=reader.field(8))
        .map(|_| reader.field(8) as u8)
        .collect();
    queue.resize(256, 0);
    Section::new(reader).spell(len, |section| {
        let byte = queue.remove(0);
        let own = [i64::from(byte)];
        let (all_ranks, own_ranks) = (key("all ranks", &[]), key("own ranks", &own));
        let levels = [section.level(all_ranks), section.level(own_ranks)];
        let sources = [
            (key("ranks own", &own), 2048),
            (key("ranks recent", &[]), 5120),
            (key("ranks alike", &levels), 256),
        ];
        let (rank_class, rank) = section.averaged_step(&sources, RANK);
        section.learn_level(all_ranks, 4, rank_class as i64);
        section.learn_level(own_ranks, 2, rank_class as i64);
        queue.insert(rank.min(255) as usize, byte);

        let length = whole_length(|| {
            let own_lengths = key("own lengths", &own);
            let alike = key(
                "lengths alike",
                &[section.level(own_lengths), rank_class as i64],
            );
            let sources = [(key("lengths own", &own), 2048), (alike, 256)];
            let (class, length) = section.averaged_step(&sources, LENGTH);
            section.learn_level(own_lengths, 2, LENGTH_LEVELS[class]);
            length
        });
        (byte, length)
    })
}

pub(super) fn nibbles_section(reader: &mut Reader, len: usize) -> Vec<u8> {
    let used: Vec<u8> = (0..=255).filter(|_| reader.field(1) == 1).collect();
    let (mut last, mut before, mut levels) = (0, 0, [0, 0]);
    Section::new(reader).spell(len, |section| {
        let high = if used.len() > 16 {
            section.nibble(16, last, before)
        } else {
            0
        };
        let second_trace = *section.list(key("trace", &[high, 1]));
        let low = section.nibble(high, last, before);
        let (symbol, familiarity) = (16 * high + low, second_trace[low as usize] / 2048);
        section.learn_level(key("familiarity", &[]), 4, familiarity);
        let recency = if symbol == before {
            7
        } else {
            7 * familiarity / 16
        };
        (last, before) = (symbol, last);

        let length = whole_length(|| {
            let (all, own) = (key("all lengths", &[]), key("own lengths", &[symbol]));
            let inputs = Inputs {
                scores: &[
                    key("first", &[]),
                    key("symbol", &[symbol]),
                    key("two lengths", &[recency, levels[0] / 2, levels[1] / 2]),
                    key("all", &[recency, section.level(all)]),
                    key("own", &[recency, section.level(own)]),
                ],
                traces: &[
                    (
                        key("own trace", &[symbol]),
                        key("weights of own", &[]),
                        6500,
                        5000,
                    ),
                    (
                        key("one trace", &[]),
                        key("weights of one", &[]),
                        6500,
                        12_000,
                    ),
                ],
                rates: [1600, 80],
                excluded: None,
            };
            let (class, length) = section.mixed_step(inputs, LENGTH);
            levels = [LENGTH_LEVELS[class], levels[0]];
            section.learn_level(all, 3, levels[0]);
            section.learn_level(own, 3, levels[0]);
            length
        });
        (used[symbol as usize], length)
    })
}
