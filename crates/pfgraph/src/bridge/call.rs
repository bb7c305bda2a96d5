//! A call that runs on threads of its own, so that the caller's can show progress and answer Ctrl-C.

use std::{
    num::NonZero,
    panic::{AssertUnwindSafe, catch_unwind},
    process,
    sync::{
        Arc, Mutex, PoisonError,
        mpsc::{Receiver, RecvTimeoutError, TryRecvError, channel},
    },
    thread,
    time::Duration,
};

use super::{
    Display, Language, Value,
    arguments::{Arguments, whole},
    describe,
    listener::Listener,
    steps,
};
use crate::{Error, Observer, Result, cli::no_threads, refusal};

/// This is the longest that [`Call::poll`] and [`Call::cancel`] wait.
const POLL: Duration = Duration::from_millis(50);
const PATIENCE: Duration = Duration::from_millis(800);

const MOST_THREADS: usize = 4096;

type Answer = Receiver<Result<Value>>;

/// These are tasks that were cancelled and had not ended, each with its process: a fork has the list, but not their
/// threads.
static ABANDONED: Mutex<Vec<(u32, Answer)>> = Mutex::new(Vec::new());

/// This is a call in progress. Dropping it cancels the call.
pub struct Call {
    listener: Arc<Listener>,
    /// This is here until it has been passed on.
    outcome: Option<Answer>,
}

impl Call {
    /// Starts the `call` on a map of `arguments`.
    pub fn start(language: Language, call: &str, arguments: Value, display: Display) -> Self {
        let listener = Arc::new(Listener::new(language.spelling(), display));
        let (sender, outcome) = channel();
        let call = call.to_string();
        let observer = listener.clone();
        let result = sender.clone();
        let work = move || drop(result.send(work(&call, Arguments::new(arguments, language), &observer)));
        if let Err(cause) = thread::Builder::new().name("pfgraph".into()).spawn(work) {
            drop(sender.send(Err(no_threads(cause))));
        }
        Self { listener, outcome: Some(outcome) }
    }

    /// Waits a moment, and gives a map: the text to `show`, new `warnings`, whether it is `done`, and then its `value` or its
    /// `error`. A warning and an error have a `kind` and a `text`.
    pub fn poll(&mut self) -> Value {
        let outcome = self.wait(POLL);
        self.news(outcome)
    }

    /// Asks the call to stop, and gives the last [`poll`](Self::poll). A call that is in a long step is left to end alone.
    pub fn cancel(&mut self) -> Value {
        self.listener.cancel();
        let outcome = self.wait(PATIENCE);
        self.abandon();
        self.news(outcome)
    }

    fn wait(&mut self, longest: Duration) -> Option<Result<Value>> {
        let outcome = match self.outcome.as_ref()?.recv_timeout(longest) {
            Ok(outcome) => outcome,
            Err(RecvTimeoutError::Timeout) => return None,
            Err(RecvTimeoutError::Disconnected) => Err(fault("its thread ended early")),
        };
        self.outcome = None;
        Some(outcome)
    }

    fn abandon(&mut self) {
        if let Some(outcome) = self.outcome.take() {
            ABANDONED.lock().unwrap_or_else(PoisonError::into_inner).push((process::id(), outcome));
        }
    }

    fn news(&self, outcome: Option<Result<Value>>) -> Value {
        let (show, warnings) = self.listener.drain(self.outcome.is_none());
        let (value, error) = match outcome {
            Some(Err(error)) => (None, Some(describe::error(&error, self.listener.spelling()))),
            outcome => (outcome.and_then(Result::ok), None),
        };
        Value::map([
            ("show", show.into()),
            ("warnings", warnings),
            ("done", self.outcome.is_none().into()),
            ("value", value.into()),
            ("error", error.into()),
        ])
    }
}

impl Drop for Call {
    fn drop(&mut self) {
        self.listener.cancel();
        self.abandon();
    }
}

fn work(call: &str, mut given: Arguments, listener: &Listener) -> Result<Value> {
    await_abandoned(listener)?;
    // A pool that outlived its call would have no threads in a fork of the process.
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(threads(&mut given)?).build().map_err(no_threads)?;
    let run = AssertUnwindSafe(|| pool.install(|| steps::run(call, given, listener)));
    catch_unwind(run).unwrap_or_else(|panic| {
        let formatted = panic.downcast_ref::<String>().map(String::as_str);
        Err(fault(formatted.or(panic.downcast_ref::<&str>().copied()).unwrap_or("it panicked")))
    })
}

/// They may hold a folder's lock, and much of the memory.
fn await_abandoned(listener: &Listener) -> Result<()> {
    loop {
        let mut tasks = ABANDONED.lock().unwrap_or_else(PoisonError::into_inner);
        tasks.retain(|(own, outcome)| {
            *own == process::id() && matches!(outcome.try_recv(), Err(TryRecvError::Empty))
        });
        if tasks.is_empty() {
            return Ok(());
        }
        drop(tasks);
        if listener.cancelled() {
            return Err(Error::Interrupted { resumable: false });
        }
        thread::sleep(POLL);
    }
}

/// As in joblib, −1 is every core and −2 all but one. Zero leaves the number to rayon.
fn threads(given: &mut Arguments) -> Result<usize> {
    let cores = thread::available_parallelism().map_or(1, NonZero::get) as i128;
    let what = format!("a number of threads up to {MOST_THREADS}, or -1 for all cores");
    let count = given.one("threads", &what, &|value| match whole(value)? {
        fewer @ ..0 => Some((cores + 1 + fewer).max(1) as usize),
        count => count.try_into().ok().filter(|count| (1..=MOST_THREADS).contains(count)),
    });
    Ok(count?.unwrap_or(0))
}

fn fault(cause: &str) -> Error {
    refusal("internal", format!("pfgraph met a fault of its own: {cause}"), "Please report it", &[])
}
