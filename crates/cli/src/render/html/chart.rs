//! Charts in SVG.
//!
//! Their attributes have the colours for paper, so that a saved chart needs no style sheet. The
//! page overrides them by class in dark mode. Series differ in shape and dash too.

use itertools::Itertools;
use maud::{Markup, html};

use super::axis::Axis;

const WIDTH: f64 = 640.0;
const LEFT: f64 = 66.0;
const RIGHT: f64 = WIDTH - 22.0;
const TOP: f64 = 36.0;
const BELOW_PLOT: f64 = 48.0;
pub(crate) const PLOT_WIDTH: f64 = RIGHT - LEFT;
/// The height of a line of text.
pub(crate) const LINE: f64 = 18.0;
pub(crate) const PLOT_HEIGHT: f64 = 280.0;

const INK: &str = "#1b1f24";
const RULE: &str = "#d5d9de";

/// Okabe and Ito's colours, which stay apart with the common kinds of colour blindness.
const COLOURS: [&str; 6] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#b47c00", "#6e7781"];
const DASHES: [&str; 5] = ["none", "7 3", "2 3", "9 3 2 3", "4 6"];
const SHAPES: [&str; 5] = [
    "m-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0",
    "m-4-4h8v8h-8z",
    "m0-5.5l5 9h-10z",
    "m0-5.5l5.5 5.5l-5.5 5.5l-5.5-5.5z",
    "m-1.5-5h3v3.5h3.5v3h-3.5v3.5h-3v-3.5h-3.5v-3h3.5z",
];
const ARROW_DOWN: &str = "m-5 0h10m-5 0v14m-4-5l4 5l4-5";

/// A place in a chart, in pixels.
pub(crate) type Spot = (f64, f64);

/// The look of one series.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Series(pub(crate) usize);

impl Series {
    pub(crate) const RED: Self = Self(1);
    pub(crate) const GREY: Self = Self(5);

    fn draw(self, path: &str, is_filled: bool, dash: &str) -> Markup {
        let colour = self.0 % COLOURS.len();
        html! {
            path class={ "series-" (colour) } color=(COLOURS[colour]) d=(path) stroke="currentColor"
                stroke-width="1.6" stroke-dasharray=(dash) fill=(if is_filled { "currentColor" } else { "none" }) {}
        }
    }

    pub(crate) fn marker(self, (x, y): Spot) -> Markup {
        self.draw(
            &format!("M{x:.1} {y:.1}{}", SHAPES[self.0 % SHAPES.len()]),
            self.0 % (2 * SHAPES.len()) < SHAPES.len(),
            "none",
        )
    }

    /// An arrow, for a value that lies somewhere below the spot.
    pub(crate) fn upper_bound(self, (x, y): Spot) -> Markup {
        self.draw(&format!("M{x:.1} {y:.1}{ARROW_DOWN}"), false, "none")
    }

    pub(crate) fn line(self, spots: &[Spot]) -> Markup {
        let path = spots.iter().map(|(x, y)| format!("{x:.1} {y:.1}")).join("L");
        self.draw(&format!("M{path}"), false, DASHES[self.0 % DASHES.len()])
    }

    pub(crate) fn interval(self, (x, low): Spot, (_, high): Spot) -> Markup {
        self.draw(&format!("M{x:.1} {low:.1}m-4 0h8m-4 0V{high:.1}m-4 0h8"), false, "none")
    }

    /// A rectangle with no border, as dark as its `opacity` from 0 to 1, with a tooltip.
    pub(crate) fn tile(
        self,
        (x, y): Spot,
        (width, height): Spot,
        opacity: f64,
        tooltip: &str,
    ) -> Markup {
        let colour = self.0 % COLOURS.len();
        let [x, y, width, height] = [x, y, width, height].map(|pixels| format!("{pixels:.1}"));
        html! {
            rect class={ "series-" (colour) } color=(COLOURS[colour]) fill="currentColor"
                opacity=(format!("{opacity:.2}")) x=(x) y=(y) width=(width) height=(height) { title { (tooltip) } }
        }
    }

    /// A box around these corners, wide enough to be seen.
    pub(crate) fn block(self, (left, top): Spot, (right, bottom): Spot, is_filled: bool) -> Markup {
        self.draw(
            &format!("M{left:.1} {top:.1}H{:.1}V{bottom:.1}H{left:.1}z", right.max(left + 1.0)),
            is_filled,
            "none",
        )
    }
}

/// Words at a spot. The `anchor` is `start`, `middle` or `end`.
pub(crate) fn label((x, y): Spot, anchor: &str, words: impl ToString) -> Markup {
    html! { text.ink x=(format!("{x:.1}")) y=(format!("{:.1}", y + 4.0)) text-anchor=(anchor) fill=(INK) { (words.to_string()) } }
}

/// A chart with its axes. Where an axis is left out, values go from 0 to 1 in that direction, and
/// the caller draws the labels.
#[derive(Debug)]
pub(crate) struct Chart {
    pub(crate) title: &'static str,
    pub(crate) x: Option<Axis>,
    pub(crate) y: Option<Axis>,
    pub(crate) height: f64,
}

/// A line of the legend: its sample, drawn around the spot (0, 0), and its words.
pub(crate) type Key = (Markup, String);

impl Chart {
    pub(crate) fn spot(&self, x: f64, y: f64) -> Spot {
        let place =
            |axis: &Option<Axis>, value| axis.as_ref().map_or(value, |axis| axis.place(value));
        self.spot_of_parts(place(&self.x, x), place(&self.y, y))
    }

    fn spot_of_parts(&self, across: f64, up: f64) -> Spot {
        (LEFT + across * (RIGHT - LEFT), TOP + (1.0 - up) * self.height)
    }

    pub(crate) fn label_below(&self, words: &str) -> Markup {
        label(((LEFT + RIGHT) / 2.0, TOP + self.height + 34.0), "middle", words)
    }

    pub(crate) fn figure(&self, marks: Markup, legend: &[Key]) -> Markup {
        let bottom = TOP + self.height;
        let height = bottom + BELOW_PLOT + LINE * legend.len() as f64 + 6.0;
        html! {
            figure {
                svg xmlns="http://www.w3.org/2000/svg" width=(WIDTH) height=(height) viewBox={ "0 0 " (WIDTH) " " (height) }
                    role="img" aria-label=(self.title) font-family="system-ui, sans-serif" font-size="12" {
                    g font-size="14" font-weight="600" { (label((LEFT, 14.0), "start", self.title)) }
                    (self.axes())
                    (marks)
                    @for (line, (sample, words)) in legend.iter().enumerate() {
                        g transform={ "translate(" (LEFT + 12.0) " " (bottom + BELOW_PLOT + LINE * (line as f64 + 0.5)) ")" } {
                            (sample) (label((22.0, 0.0), "start", words))
                        }
                    }
                }
                button.save type="button" hidden { "Save as SVG" }
            }
        }
    }

    fn axes(&self) -> Markup {
        let bottom = TOP + self.height;
        let rule = |path: String| html! { path.rule d=(path) stroke=(RULE) fill="none" {} };
        html! {
            @if let Some(axis) = &self.x {
                @for (place, words) in axis.ticks() {
                    @let (x, _) = self.spot_of_parts(place, 0.0);
                    (rule(format!("M{x:.1} {TOP}V{bottom}"))) (label((x, bottom + 14.0), "middle", words))
                }
                (self.label_below(&axis.label))
            }
            @if let Some(axis) = &self.y {
                @for (place, words) in axis.ticks() {
                    @let (_, y) = self.spot_of_parts(0.0, place);
                    (rule(format!("M{LEFT} {y:.1}H{RIGHT}"))) (label((LEFT - 8.0, y), "end", words))
                }
                g transform="rotate(-90)" { (label((-(TOP + bottom) / 2.0, 10.0), "middle", &axis.label)) }
            }
        }
    }
}
