//! What a placement can store.
