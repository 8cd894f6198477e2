//! The thread that analyzes. It does only the newest order, and drops one as soon as another waits.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::thread;
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender, unbounded};
use polystat_driver::runtime;
use polystat_driver::session::{Scope, Session, Texts, View};

/// How long the end of the process waits for a phase of the analysis.
const LAST_WAIT: Duration = Duration::from_secs(2);

/// For each scope what was found, or why it was not analyzed.
pub type Views = BTreeMap<Scope, Result<View, String>>;

pub struct Order {
    pub number: u64,
    pub scopes: BTreeSet<Scope>,
    pub texts: Texts,
    pub is_disk_changed: bool,
}

pub struct Worker {
    orders: Sender<Option<Order>>,
    /// Each with the number of its order.
    pub results: Receiver<(u64, Views)>,
}

impl Worker {
    pub fn start(config: Option<PathBuf>) -> Self {
        let ((orders, inbox), (outbox, results)) = (unbounded(), unbounded());
        thread::spawn(move || {
            let served = runtime::on_pool(None, || {
                work(&inbox, &outbox, config);
                Ok(())
            });
            if let Err(error) = served {
                polystat_driver::terminal::warn(&format!("{error:#}"));
            }
        });
        Self { orders, results }
    }

    pub fn order(&self, order: Order) {
        let _ = self.orders.send(Some(order));
    }

    /// The solver's library does not expect the process to end under it.
    pub fn stop(self) {
        let _ = self.orders.send(None);
        while self.results.recv_timeout(LAST_WAIT).is_ok() {}
    }
}

fn work(inbox: &Receiver<Option<Order>>, outbox: &Sender<(u64, Views)>, config: Option<PathBuf>) {
    let mut sessions = BTreeMap::<Scope, Session>::new();
    while let Ok(Some(order)) = inbox.recv() {
        if order.is_disk_changed {
            sessions.values_mut().for_each(Session::forget_disk);
        }
        let is_stale = || !inbox.is_empty();
        if is_stale() {
            continue;
        }
        sessions.retain(|scope, _| order.scopes.contains(scope));
        let view = |scope: Scope| {
            let session = sessions.entry(scope.clone()).or_insert_with(|| Session::new(scope.clone(), config.clone()));
            let view = match runtime::contain(|| session.analyze(&order.texts, &is_stale)) {
                Ok(view) => view.map_err(|error| format!("{error:#}")).transpose()?,
                Err(panic) => {
                    // It may have been left half changed.
                    sessions.remove(&scope);
                    Err(panic)
                }
            };
            Some((scope, view))
        };
        if let Some(views) = order.scopes.iter().cloned().map(view).collect() {
            let _ = outbox.send((order.number, views));
        }
    }
}
