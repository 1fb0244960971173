//! The range and the ticks of an axis. A logarithmic axis is drawn as a linear one of the logarithms.

use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint, Ranged};
use plotters::coord::types::RangedCoordf64;
use std::ops::Range;

/// Values beyond this, and on a logarithmic axis below its inverse, set no range.
const LARGEST: f64 = 1e100;
/// A vertical axis shows at most so many powers of ten.
const MOST_DECADES: f64 = 7.0;
/// The relative difference at which two values count as one.
const ROUNDING: f64 = 1e-9;
/// The room below and above the curves, and that for each line of the legend, as parts of their range.
const MARGIN_BELOW: f64 = 0.05;
const MARGIN_ABOVE: f64 = 0.08;
const LEGEND_LINE: f64 = 0.07;
const MOST_LEGEND_LINES: usize = 6;
const MOST_TICKS: usize = 10;

#[derive(Clone)]
pub struct Axis {
    pub label: String,
    pub logarithmic: bool,
}

/// An axis with its range, which on a logarithmic one is that of the logarithms.
#[derive(Clone)]
pub struct Scale {
    range: Range<f64>,
    logarithmic: bool,
}

/// Whether none is negative, and the largest exceeds the least positive one by this ratio.
pub fn spans(values: impl Iterator<Item = f64>, ratio: f64) -> bool {
    let (mut least, mut largest) = (f64::INFINITY, 0.0_f64);
    for value in values.filter(|value| value.abs() < LARGEST) {
        if value < 0.0 {
            return false;
        }
        if value > 0.0 {
            (least, largest) = (least.min(value), largest.max(value));
        }
    }
    largest > ratio * least
}

impl Axis {
    pub fn linear(label: impl Into<String>) -> Self {
        Self {
            label: label.into(),
            logarithmic: false,
        }
    }

    /// The value that is drawn at this share of the way from one to another.
    pub fn between(&self, from: f64, to: f64, share: f64) -> f64 {
        match self.logarithmic {
            true => from * (to / from).powf(share),
            false => from + (to - from) * share,
        }
    }

    /// From the largest value down to the least, or down so far as a vertical axis would go.
    pub fn of_colours(&self, values: impl Iterator<Item = f64>) -> Scale {
        let Range { start, end } = self.extremes(values);
        let low = if self.logarithmic {
            start.max(end - MOST_DECADES)
        } else {
            start
        };
        self.scale(low..end, 0.0, 0.0)
    }

    /// From the least value to the largest.
    pub fn horizontal(&self, values: impl Iterator<Item = f64>) -> Scale {
        self.scale(self.extremes(values), 0.0, 0.0)
    }

    /// From zero, or from the least value on a logarithmic axis, with room above for a legend of so many lines.
    pub fn vertical(&self, values: impl Iterator<Item = f64>, lines: usize) -> Scale {
        let Range { start, end: high } = self.extremes(values);
        let low = if self.logarithmic {
            start.max(high - MOST_DECADES)
        } else {
            start.min(0.0)
        };
        let stands_on_zero = low == 0.0 && !self.logarithmic;
        let below = if stands_on_zero { 0.0 } else { MARGIN_BELOW };
        let above = MARGIN_ABOVE + LEGEND_LINE * lines.min(MOST_LEGEND_LINES) as f64;
        self.scale(low..high, below, above)
    }

    /// For ratios, which it shows from 0 to 2 at most.
    pub fn around_one(&self, values: impl Iterator<Item = f64>) -> Scale {
        let shown = values.map(|value| value.clamp(0.0, 2.0));
        self.scale(self.extremes(shown), MARGIN_ABOVE, MARGIN_ABOVE)
    }

    fn extremes(&self, values: impl Iterator<Item = f64>) -> Range<f64> {
        let is_shown =
            |value: &f64| value.abs() < LARGEST && (!self.logarithmic || *value > 1.0 / LARGEST);
        let shown = values.filter(is_shown);
        let places = shown.map(|value| {
            if self.logarithmic {
                value.log10()
            } else {
                value
            }
        });
        let widened = |range: Option<Range<f64>>, place: f64| {
            let range = range.unwrap_or(place..place);
            Some(range.start.min(place)..range.end.max(place))
        };
        places.fold(None, widened).unwrap_or(0.0..1.0)
    }

    /// With margins that are these parts of the range. A single value stands in the middle.
    fn scale(&self, filled: Range<f64>, below: f64, above: f64) -> Scale {
        let Range {
            start: low,
            end: high,
        } = filled;
        let span = high - low;
        let range = if span > ROUNDING * high.abs() {
            low - below * span..high + above * span
        } else {
            let margin = 0.5 + 0.01 * high.abs();
            low - margin..high + margin
        };
        Scale {
            range,
            logarithmic: self.logarithmic,
        }
    }
}

impl Scale {
    /// Where a value is drawn. One that is out of range is on the frame.
    pub fn place(&self, value: f64) -> f64 {
        let place = if self.logarithmic {
            value.log10()
        } else {
            value
        };
        place.max(self.range.start).min(self.range.end)
    }

    /// The text of the tick at a place.
    pub fn label(&self, place: f64) -> String {
        let value = if self.logarithmic {
            10.0_f64.powf(place)
        } else {
            place
        };
        let rounded: f64 = format!("{value:.8e}").parse().unwrap_or(value);
        match rounded.abs() {
            0.0 => "0".into(),
            1e-3..1e5 => rounded.to_string(),
            _ => format!("{rounded:e}"),
        }
    }

    /// The powers of ten, with such multiples of them as have room; or else round steps.
    fn ticks(&self) -> Vec<f64> {
        let round_steps = |range: Range<f64>| RangedCoordf64::from(range).key_points(MOST_TICKS);
        let Range {
            start: low,
            end: high,
        } = self.range;
        if !self.logarithmic {
            return round_steps(low..high);
        }
        let span = high - low;
        let digits: &[f64] = match span {
            ..0.5 => {
                let steps = round_steps(10.0_f64.powf(low)..10.0_f64.powf(high));
                return steps.into_iter().map(f64::log10).collect();
            }
            ..1.0 => &[1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 7.0],
            ..3.5 => &[1.0, 2.0, 5.0],
            _ => &[1.0],
        };
        let decades = (low.floor() as i32..=high as i32).step_by(1 + span as usize / MOST_TICKS);
        let multiples = |decade: i32| {
            digits
                .iter()
                .map(move |digit| f64::from(decade) + digit.log10())
        };
        let is_inside = |tick: &f64| (low - ROUNDING..high + ROUNDING).contains(tick);
        decades.flat_map(multiples).filter(is_inside).collect()
    }
}

impl Ranged for Scale {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, limit: (i32, i32)) -> i32 {
        RangedCoordf64::from(self.range.clone()).map(value, limit)
    }

    fn key_points<Hint: KeyPointHint>(&self, _: Hint) -> Vec<f64> {
        self.ticks()
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(scale: &Scale) -> Vec<String> {
        scale
            .ticks()
            .into_iter()
            .map(|tick| scale.label(tick))
            .collect()
    }

    #[test]
    fn a_logarithmic_axis_has_round_ticks() {
        let axis = Axis {
            logarithmic: true,
            ..Axis::linear("")
        };
        let scale = axis.horizontal([0.0, 1.0, 100.0].into_iter());
        assert_eq!(labels(&scale), ["1", "2", "5", "10", "20", "50", "100"]);
        assert_eq!(scale.place(0.0), 0.0);
    }

    #[test]
    fn a_vertical_axis_starts_at_zero_and_leaves_room_for_the_legend() {
        let scale = Axis::linear("").vertical([4.0, 10.0, f64::NAN].into_iter(), 1);
        assert_eq!(scale.range, 0.0..11.5);
    }
}
