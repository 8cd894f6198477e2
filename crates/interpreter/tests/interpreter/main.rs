//! Small programs, and what they give.

mod classic;
mod fuzz;
mod limits;
mod linking;
mod modern;
mod support;
