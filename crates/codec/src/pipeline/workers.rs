//! The threads of a pipeline.

use alloc::collections::{BTreeMap, VecDeque};
use alloc::sync::Arc;
use alloc::vec::Vec;
use std::panic::{self, AssertUnwindSafe, RefUnwindSafe, UnwindSafe};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::Job;

/// A pool and the jobs that it holds, oldest first.
///
/// The pool is the pipeline's own: a coder blocks while it waits, which could deadlock a pool
/// that the coder itself runs on.
pub(super) struct Workers<J: Job> {
    threads: usize,
    pool: rayon::ThreadPool,
    held: VecDeque<Arc<Slot<J>>>,
    idle_workspaces: Arc<Mutex<Vec<J::Workspace>>>,
}

// A job's panic is caught and passed on, and no other code runs in the pool. Without these, turning
// the `parallel` feature on would take both traits away from every coder.
impl<J: Job> UnwindSafe for Workers<J> {}
impl<J: Job> RefUnwindSafe for Workers<J> {}

/// Where one job waits for a thread, and where that thread leaves it.
struct Slot<J> {
    waiting: Mutex<Option<J>>,
    finished: Mutex<Option<std::thread::Result<J>>>,
    filled: Condvar,
}

impl<J: Job> Slot<J> {
    /// Runs the job unless another thread has taken it, and says whether it did.
    fn try_run(&self, idle_workspaces: &Mutex<Vec<J::Workspace>>) -> bool {
        let Some(mut job) = lock(&self.waiting).take() else {
            return false;
        };
        // A panic goes to the thread that waits for the job, as it would on one thread.
        let outcome = panic::catch_unwind(AssertUnwindSafe(|| {
            with_workspace(idle_workspaces, |workspace| job.run(workspace));
            job
        }));
        *lock(&self.finished) = Some(outcome);
        self.filled.notify_one();
        true
    }
}

impl<J: Job> Workers<J> {
    pub(super) fn start(threads: usize) -> Option<Self> {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads - usize::from(J::IS_SMALL))
            .build()
            .ok()?;
        Some(Self {
            threads,
            pool,
            held: VecDeque::new(),
            idle_workspaces: Arc::default(),
        })
    }

    pub(super) fn held(&self) -> usize {
        self.held.len()
    }

    pub(super) fn submit(&mut self, job: J) {
        let slot = Arc::new(Slot {
            waiting: Mutex::new(Some(job)),
            finished: Mutex::new(None),
            filled: Condvar::new(),
        });
        self.held.push_back(Arc::clone(&slot));
        let idle_workspaces = Arc::clone(&self.idle_workspaces);
        self.pool.spawn_fifo(move || {
            slot.try_run(&idle_workspaces);
        });
    }

    /// The calling thread takes the place of one of the pool's, as it is awake already.
    pub(super) fn share<T, R: Default + Send>(
        &self,
        tasks: impl Iterator<Item = T> + Send,
        work: impl Fn(&mut J::Workspace, T, &mut R) + Sync,
        finish: impl FnMut(&mut R) + Send,
    ) {
        let (tasks, idle_workspaces) = (Mutex::new(tasks.enumerate()), &self.idle_workspaces);
        let line = Mutex::new(Line {
            next: 0,
            early: BTreeMap::new(),
            spare: Vec::new(),
            finish,
        });
        let take_tasks = || {
            with_workspace(idle_workspaces, |workspace| {
                let mut result = R::default();
                for (index, task) in core::iter::from_fn(|| lock(&tasks).next()) {
                    work(workspace, task, &mut result);
                    result = lock(&line).hand_in(index, result);
                }
            });
        };
        self.pool.in_place_scope(|scope| {
            (1..self.threads).for_each(|_| scope.spawn(|_| take_tasks()));
            take_tasks();
        });
    }

    /// With small jobs, the calling thread runs any that no thread has begun before it waits.
    pub(super) fn take_oldest(&mut self, wait: bool) -> Option<J> {
        let slot = self.held.front()?;
        let run = |slot: &Arc<Slot<J>>| slot.try_run(&self.idle_workspaces);
        let helps = wait && J::IS_SMALL;
        while helps && lock(&slot.finished).is_none() && self.held.iter().any(run) {}
        let waited = slot
            .filled
            .wait_while(lock(&slot.finished), |job| wait && job.is_none());
        let outcome = waited.unwrap_or_else(PoisonError::into_inner).take()?;
        self.held.pop_front();
        Some(outcome.unwrap_or_else(|payload| panic::resume_unwind(payload)))
    }
}

/// Puts results back in the order of their tasks, without making a thread wait for its turn.
struct Line<R, F> {
    next: usize,
    early: BTreeMap<usize, R>,
    spare: Vec<R>,
    finish: F,
}

impl<R: Default, F: FnMut(&mut R)> Line<R, F> {
    /// Finishes every result whose turn has come, and gives a buffer for the thread's next one.
    fn hand_in(&mut self, index: usize, result: R) -> R {
        self.early.insert(index, result);
        while let Some(mut result) = self.early.remove(&self.next) {
            (self.finish)(&mut result);
            self.spare.push(result);
            self.next += 1;
        }
        self.spare.pop().unwrap_or_default()
    }
}

fn with_workspace<W: Default>(idle: &Mutex<Vec<W>>, work: impl FnOnce(&mut W)) {
    let mut workspace = lock(idle).pop().unwrap_or_default();
    work(&mut workspace);
    lock(idle).push(workspace);
}

/// No job runs under a lock, so a poisoned one still guards sound data.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
