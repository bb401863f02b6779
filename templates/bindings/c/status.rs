//! Failures and panics, as a status and a message.

#![forbid(unsafe_code)]

use std::any::Any;
use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

use tmatsc_host::v1::{Cause, Failure, c_string};

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(i32)]
pub enum Status {
    Ok = 0,
    BadArgument = 1,
    BadData = 2,
    Stopped = 3,
    Misuse = 4,
    Internal = 5,
}

pub struct Fault {
    pub status: Status,
    message: String,
}

thread_local! {
    static MESSAGE: RefCell<CString> = RefCell::default();
}

impl Fault {
    pub fn new(status: Status, message: impl Into<String>) -> Self {
        Self { status, message: message.into() }
    }

    pub fn null(argument: &str) -> Self {
        Self::new(Status::BadArgument, format!("`{argument}` is null"))
    }

    fn of_panic(payload: &(dyn Any + Send)) -> Self {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let text = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no reason given");
        Self::new(Status::Internal, format!("the decoder panicked: {text}"))
    }
}

impl From<Failure> for Fault {
    fn from(failure: Failure) -> Self {
        let status = match failure.cause {
            Cause::Options => Status::BadArgument,
            Cause::Stopped => Status::Stopped,
            Cause::Finished => Status::Misuse,
            _ => Status::BadData,
        };
        Self::new(status, failure.message)
    }
}

/// Runs `work`, lets no panic out of it, and keeps the message of its failure.
pub fn guarded(work: impl FnOnce() -> Result<(), Fault>) -> Status {
    // After a panic, the decoder's lock lets nothing see its state.
    let fault = match catch_unwind(AssertUnwindSafe(work)) {
        Ok(Ok(())) => return Status::Ok,
        Ok(Err(fault)) => fault,
        Err(payload) => Fault::of_panic(&*payload),
    };
    // A thread that is ending has no place for it.
    let _ = MESSAGE.try_with(|message| message.replace(c_string(&fault.message)));
    fault.status
}

pub fn latest_message() -> *const c_char {
    MESSAGE.try_with(|message| message.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}
