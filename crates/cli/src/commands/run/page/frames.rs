//! A run cut into the moments that a reader steps through.

use serde::Serialize;
use sim::result::RunResult;
use sim::units::Time;
use sim::{Event, EventKind};

use crate::commands::run::story;
use crate::render::words::capitalized;

#[derive(Debug, Serialize)]
pub(super) struct Frame<'a> {
    heading: String,
    lines: Vec<String>,
    events: Vec<&'a EventKind>,
    #[serde(skip)]
    place: (Time, usize),
}

/// A frame for the start, for each moment with events, and for each step that had none.
pub(super) fn frames<'a>(result: &RunResult, events: &'a [Event]) -> Vec<Frame<'a>> {
    let frame = |time: Time, step: usize, lines, events| Frame {
        heading: format!("At {time}, step {}: {}", step + 1, story::heading(&result.steps[step])),
        lines,
        events,
        place: (time, step),
    };
    let is_one_moment = |a: &Event, b: &Event| {
        // A decoding starts a new frame, so that the packets that it needs are seen to arrive first.
        let is_decoding = |event: &Event| matches!(event.kind, EventKind::Decoded { .. });
        (a.time, a.step) == (b.time, b.step) && (is_decoding(a) || !is_decoding(b))
    };
    let mut frames = vec![Frame {
        heading: "At the start".into(),
        lines: vec!["Every node is live, and every copy is intact.".into()],
        events: Vec::new(),
        place: (Time::ZERO, 0),
    }];
    for moment in events.chunk_by(is_one_moment) {
        let lines = moment.iter().map(sentence).collect();
        frames.push(frame(
            moment[0].time,
            moment[0].step,
            lines,
            moment.iter().map(|event| &event.kind).collect(),
        ));
    }
    // Past the last event that was kept, the state of the cluster is not known.
    let known_until = events
        .last()
        .filter(|_| events.len() < result.events.len())
        .map(|last| (last.time, last.step));
    for (index, step) in result.steps.iter().enumerate() {
        let place = (step.start_seconds, index);
        if events.iter().all(|event| event.step != index)
            && known_until.is_none_or(|known| place < known)
        {
            let position =
                frames.iter().position(|frame| frame.place > place).unwrap_or(frames.len());
            frames.insert(
                position,
                frame(step.start_seconds, index, story::step(step, result), Vec::new()),
            );
        }
    }
    frames
}

fn sentence(event: &Event) -> String {
    let is_transfer = !matches!(event.kind, EventKind::Decoded { .. });
    let part = if event.is_fragment() && is_transfer { "a fragment of " } else { "" };
    format!("{}.", capitalized(&format!("{part}{}", event.kind)))
}
