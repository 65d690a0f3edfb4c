//! The simulator through its public API, against brute force and closed forms.

mod brute_force;
mod bytes;
mod clusters;
mod codes;
mod damage;
mod durability;
mod explore;
mod rebuilds;
mod refusals;
mod rules;
mod schema;
mod simulate;
mod stretches;
mod support;
mod time;
