//! What a role may see and do.

mod columns;
mod matrix;
mod rows;
