//! Bad scenarios get the line, the cause and a remedy.

use sim::{ErrorKind, Loader};

use crate::support::refusal;

const CODE: &str = "[code]\nplacement = 'fano'\nk = 3\n";

#[track_caller]
fn refuses(text: &str, line: usize, cause: &str, remedy: &str) {
    let error = refusal(text);
    assert_eq!(
        (error.kind(), error.place().and_then(|place| place.line())),
        (ErrorKind::Input, Some(line)),
        "{error}"
    );
    assert!(!cause.is_empty() && !remedy.is_empty(), "an empty text matches anything");
    assert!(error.cause().contains(cause) && error.remedy().contains(remedy), "{error}");
}

#[test]
fn mistakes_in_the_code() {
    refuses("[code]\nplacement = 'fano'\nk = 8", 3, "8", "7");
    refuses("[code]\nplacment = 'fano'\nk = 3", 2, "placment", "placement");
    refuses("[code]\nplacement = 'fanno'\nk = 3", 2, "fanno", "fano");
    refuses("[code]\nk = 1\nplacement = [[1, 2, 2], [1]]", 3, "twice", "each packet once");
    refuses("[code]\nk = 1\nplacement = [[1, 2], [4]]", 3, "no node holds packet 3", "no gap");
    refuses("[code]\nk = 1\nplacement = 'blocks:nowhere.txt'", 3, "nowhere.txt", "path");
    refuses(&format!("{CODE}m = 8"), 4, "8", "7");
}

#[test]
fn mistakes_in_a_step() {
    let step = |lines: &str| format!("{CODE}[[step]]\n{lines}");
    refuses(&step("fail = [8]"), 5, "8", "7");
    refuses(&step("fial = [1]"), 5, "fial", "fail");
    refuses(&step("fail = [1]\nread = 'any-k'"), 6, "two actions", "[[step]]");
    refuses(&step("repair = 'all'\nexpect = { copeid = 1 }"), 6, "copeid", "copied");
    refuses(&step("read = 'any-k'\nexpect = { copied = 1 }"), 6, "copied", "subsets");
    refuses(&step("corrupt = { node = 1, packet = 7 }"), 5, "does not store", "4, 5, 6");
    refuses(
        &step("fail = [1]\n[[step]]\ncorrupt = { node = 1, packet = 1 }"),
        7,
        "lost its copy",
        "repair",
    );
    refuses(&step("fail = { rack = 1 }"), 5, "racks", "[cluster]");
    refuses(&step("simulate = '1y'"), 5, "no faults", "[failures]");
}

#[test]
fn mistakes_in_a_section() {
    let section = |lines: &str| format!("{CODE}{lines}");
    refuses(&section("[data]\npath = 'nowhere.bin'"), 5, "nowhere.bin", "path");
    refuses(&section("[data]\nsize = '900 EiB'"), 5, "limit", "smaller");
    refuses(&section("[data]\npath = \"C:\\Users\\data.bin\""), 5, "not valid TOML", "backslash");
    refuses(&section("[cluster]\nbandwidth = 1000"), 5, "unit", "Gbit/s");
    refuses(&section("[cluster]\nracks = [[1, 2], [3]]"), 5, "no rack", "exactly one");
    refuses(&section("[failures]\nlifetime = 'exponential:mean=25'"), 5, "no unit", "unit");
    refuses(&format!("format = 2\n{CODE}"), 1, "format 2", "newer");
}

#[test]
fn a_swept_key_must_exist() {
    let error =
        Loader::new().parse(&format!("{CODE}[sweep]\n'repair.dealy' = ['1h', '2h']")).unwrap_err();
    assert!(
        error.place().unwrap().line() == Some(5) && error.remedy().contains("delay"),
        "{error}"
    );
}
