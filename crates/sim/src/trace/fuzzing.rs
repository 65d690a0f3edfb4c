//! The fuzzer's way in to the reader of traces, which is not public.

use super::{Column, DateOrder, Dates, Filter, Machines, TraceKind, TraceSpec};
use crate::input::decode;

/// Reads `bytes` as a trace file under the options that the bits of `options` pick, and panics if
/// the events break a promise.
pub fn trace(options: u16, bytes: &[u8]) {
    const N: usize = 3;
    let has = |bit: u8| options >> bit & 1 == 1;
    let column = |bit, number| has(bit).then_some(Column::Number(number));
    let dates = [Dates::Ordered(DateOrder::MonthFirst), Dates::Unix, Dates::Compact];
    let filter = |column| Filter { column, values: vec!["1".into()] };
    let spec = TraceSpec {
        time: column(0, 2),
        node: [column(0, 1), column(1, 5)].into_iter().flatten().collect(),
        date: column(11, 6),
        event: column(2, 3),
        end: column(3, 4),
        kind: has(4).then_some(TraceKind::Fail),
        samples: has(5).then_some(true),
        filters: column(6, 4).map(filter).into_iter().collect(),
        offline: has(7).then(|| vec!["1".into()]),
        online: has(7).then(|| vec!["0".into()]),
        machines: if has(8) { Machines::Busiest } else { Machines::Auto },
        dates: dates.get(usize::from(options >> 9 & 3)).copied(),
        ..TraceSpec::default()
    };
    let Ok(file) = decode(bytes.to_vec()) else { return };
    let Ok(trace) = super::parse(&file.text, &spec, N, 1) else { return };
    assert!(trace.events.is_sorted_by_key(|event| event.at));
    let mut is_offline = [false; N];
    for event in trace.events.iter().filter(|event| event.kind != TraceKind::Fail) {
        let was_offline = &mut is_offline[event.node.index()];
        assert_eq!(*was_offline, event.kind == TraceKind::Online);
        *was_offline = !*was_offline;
    }
}
