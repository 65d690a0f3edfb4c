//! The fuzzer's way in to readers that are not public.

use crate::trace::{self, Column, DateOrder, Machines, TraceKind, TraceSpec};

/// Reads `bytes` as a trace file under the options that the bits of `options` pick, and panics if
/// the events break a promise.
pub fn trace(options: u8, bytes: &[u8]) {
    const N: usize = 3;
    let has = |bit: u8| options >> bit & 1 == 1;
    let spec = TraceSpec {
        time: has(0).then_some(Column::Number(1)),
        node: has(1).then_some(Column::Number(2)),
        event: has(2).then_some(Column::Number(3)),
        offline: has(3).then(|| vec!["1".into()]),
        online: has(3).then(|| vec!["0".into()]),
        machines: if has(4) { Machines::Busiest } else { Machines::Auto },
        dates: has(5).then_some(DateOrder::MonthFirst),
        ..TraceSpec::default()
    };
    let Ok(text) = super::text::decode(bytes.to_vec()) else { return };
    let Ok(trace) = trace::parse(&text, &spec, N, 1) else { return };
    assert!(trace.events.is_sorted_by_key(|event| event.at));
    let mut is_offline = [false; N];
    for event in trace.events.iter().filter(|event| event.kind != TraceKind::Fail) {
        let was_offline = &mut is_offline[event.node.index()];
        assert_eq!(*was_offline, event.kind == TraceKind::Online);
        *was_offline = !*was_offline;
    }
}
