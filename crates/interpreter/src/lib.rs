//! Runs EO programs.
