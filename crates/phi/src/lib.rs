//! Reads, rewrites and prints φ-calculus.
