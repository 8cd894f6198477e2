//! Z3, which travels inside the binary and is loaded by the first query that needs it.

mod api;
mod context;
mod expr;
#[cfg(not(feature = "vendored"))]
mod library;

pub use context::{Answer, Context, Model, Setting, Solver};
pub use expr::Expr;

/// As in `4.15.3`. Asking loads nothing.
pub fn version() -> &'static str {
    #[cfg(feature = "vendored")]
    {
        static LINKED: std::sync::LazyLock<String> = std::sync::LazyLock::new(api::reported_version);
        &LINKED
    }
    #[cfg(not(feature = "vendored"))]
    env!("Z3_VERSION")
}

#[cfg(test)]
mod tests;
