//! The exit statuses.

use sim::{Error, ErrorKind};

/// How a command ended. The numbers are the exit statuses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Success = 0,
    CheckFailed = 1,
    BadInput = 2,
    MachineFailed = 3,
    Interrupted = 130,
}

impl Status {
    pub(crate) fn of_check(passed: bool) -> Self {
        if passed { Self::Success } else { Self::CheckFailed }
    }

    pub(crate) fn of_error(error: &Error) -> Self {
        match error.kind() {
            ErrorKind::Input => Self::BadInput,
            ErrorKind::Machine => Self::MachineFailed,
            ErrorKind::Interrupted => Self::Interrupted,
            _ => Self::CheckFailed,
        }
    }
}
