//! j2eo
