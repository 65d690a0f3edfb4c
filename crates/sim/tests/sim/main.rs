//! The simulator through its public API, against brute force and closed forms.

mod brute_force;
mod bytes;
mod codes;
mod damage;
mod durability;
mod explore;
mod refusals;
mod schema;
mod simulate;
mod support;
mod time;
