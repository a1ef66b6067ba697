//! Order, bounds and panics of the thread pipeline.

use rumple_codec::pipeline::{Job, Pipeline};

/// Sums the numbers below `n`, so that jobs take unequal times.
#[derive(Default)]
struct Sum {
    n: u64,
    total: u64,
}

impl Job for Sum {
    type Workspace = ();

    fn run(&mut self, (): &mut ()) {
        assert_ne!(self.n, u64::MAX, "a job that panics");
        self.total = (0..self.n).map(std::hint::black_box).sum();
    }

    fn clear(&mut self) {
        *self = Self::default();
    }
}

#[test]
fn jobs_come_back_in_order_and_few_are_in_flight() {
    let sizes: Vec<u64> = (0..60).map(|index| 1 + index * 7919 % 5 * 50_000).collect();
    for (threads, bound) in [(1, 1), (2, 3), (4, 6)] {
        let mut pipeline = Pipeline::<Sum>::new(threads);
        let (mut submitted, mut most_in_flight) = (0, 0);
        for (retired, n) in sizes.iter().enumerate() {
            while pipeline.has_room() && submitted < sizes.len() {
                pipeline.next_job().n = sizes[submitted];
                pipeline.submit();
                submitted += 1;
            }
            most_in_flight = most_in_flight.max(submitted - retired);
            assert_eq!(pipeline.oldest(true).unwrap().total, n * (n - 1) / 2);
            pipeline.retire();
        }
        assert!(pipeline.is_empty());
        assert_eq!(most_in_flight, bound);
    }
}

#[test]
#[should_panic(expected = "a job that panics")]
fn a_panic_reaches_the_caller() {
    let mut pipeline = Pipeline::<Sum>::new(2);
    pipeline.next_job().n = u64::MAX;
    pipeline.submit();
    pipeline.oldest(true);
}

#[test]
fn shared_tasks_finish_in_order() {
    let sizes = || (0..200_u64).map(|index| 1 + index * 7919 % 5 * 20_000);
    for threads in [1, 3] {
        let mut totals = Vec::new();
        Pipeline::<Sum>::new(threads).share(
            sizes(),
            |(), n, sum: &mut Sum| {
                sum.n = n;
                sum.run(&mut ());
            },
            |sum| totals.push(sum.total),
        );
        assert!(totals.into_iter().eq(sizes().map(|n| n * (n - 1) / 2)));
    }
}
