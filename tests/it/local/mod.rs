//! Languages and time zones.

mod catalogues;
mod languages;
mod time;
