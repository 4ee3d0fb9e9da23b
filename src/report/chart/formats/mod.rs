//! A picture as a file.

mod png;
mod svg;
