//! `polystat scan`.
