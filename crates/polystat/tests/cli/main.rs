//! Runs the binary as a user would, in folders that the tests make.

mod baseline;
mod cache;
mod check;
mod config;
mod console;
mod docs;
mod eo;
mod evaluate;
mod flows;
mod formats;
mod gates;
mod graph;
mod grounds;
mod inputs;
mod j2eo;
mod libraries;
mod notebooks;
mod outputs;
mod phi;
mod project;
mod reproduce;
mod stored;
mod suppressions;
mod tainted;
mod usage;
