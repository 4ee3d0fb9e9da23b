//! A picture as a file.

mod pdf;
mod png;
mod svg;
