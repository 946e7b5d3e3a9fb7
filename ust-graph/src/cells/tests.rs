//! Each search and draw against a plain look at every pair.
