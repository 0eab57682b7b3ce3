//! What the vector pipeline makes of a display list.

use crate::display_list::{DisplayList, Item, Primitive};
use crate::error::counted;
use crate::hardware::Tube;
use crate::stage::{bytes, duration};
use crate::units::{Hertz, Resolution, Seconds};
use crate::vector::{DisplayProcessor, TOO_MANY_VECTORS};
use serde_json::{Value, json};

const FLICKERS_BELOW_HZ: f64 = 45.0;

/// Lengths are in scene units.
pub struct VectorReport {
    tube: Tube,
    size: Resolution,
    draw_time: Seconds,
    lit_length: f64,
    blank_length: f64,
    /// What that would be in the list's own order, if the tube reorders it.
    unordered_blank_length: Option<f64>,
    vectors: usize,
    bytes: usize,
    is_cut_short: bool,
    /// Whether the list has anything for a beam to draw.
    has_lit_items: bool,
}

impl VectorReport {
    pub fn new(tube: Tube, size: Resolution, list: &DisplayList) -> Self {
        let processor = DisplayProcessor::new(&tube, size);
        let [scale, ..] = processor.scene_to_beam().as_coeffs();
        let trace = processor.trace(list.items.iter().enumerate());
        let budget = trace.budget();
        let is_lit = |item: &Item| {
            item.pen.intensity > 0.0
                && !matches!(
                    item.primitive,
                    Primitive::Pixels { .. } | Primitive::Seed(_)
                )
        };
        Self {
            tube,
            size,
            draw_time: budget.draw_time(),
            lit_length: budget.lit_length / scale,
            blank_length: budget.blank_length / scale,
            unordered_blank_length: trace.unordered_blank_length.map(|length| length / scale),
            vectors: budget.vectors,
            bytes: budget.bytes,
            is_cut_short: trace.is_cut_short,
            has_lit_items: list.items.iter().any(is_lit),
        }
    }

    fn refresh_hz(&self) -> f64 {
        if self.draw_time > Hertz(self.tube.refresh_hz).period() {
            1.0 / self.draw_time.0
        } else {
            self.tube.refresh_hz
        }
    }

    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        if self.is_cut_short {
            warnings.push(TOO_MANY_VECTORS.into());
        }
        if self.vectors == 0 && self.has_lit_items {
            warnings.push(format!(
                "nothing is lit within the picture, which is {}",
                self.size
            ));
        }
        warnings
    }

    pub fn to_json(&self) -> Value {
        let mut report = json!({
            "tube": self.tube.name,
            "draw_time_s": self.draw_time.0,
            "refresh_hz": self.refresh_hz(),
            "lit_length": self.lit_length,
            "blank_length": self.blank_length,
            "vectors": self.vectors,
            "display_list_bytes": self.bytes,
        });
        if let Some(unordered) = self.unordered_blank_length {
            report["unordered_blank_length"] = unordered.into();
        }
        report
    }

    pub fn line(&self) -> String {
        let mut line = format!(
            "vector ({}): {} drawn in {} {}; {:.0} units lit, {:.0} blank; display list {}",
            self.tube.name,
            counted(self.vectors, "vector"),
            duration(self.draw_time),
            self.pace(),
            self.lit_length,
            self.blank_length,
            bytes(self.bytes)
        );
        if let Some(unordered) = self.unordered_blank_length {
            let saved = if unordered > 0.0 {
                1.0 - self.blank_length / unordered
            } else {
                0.0
            };
            line += &format!(
                "; reordering saves {:.0}% of the blank travel",
                100.0 * saved
            );
        }
        line
    }

    fn pace(&self) -> String {
        let refresh = self.refresh_hz();
        if self.tube.storage > 0.0 {
            "and stored".into()
        } else if refresh < FLICKERS_BELOW_HZ {
            format!("at {refresh:.2} Hz, which flickers")
        } else {
            format!("at {refresh:.2} Hz")
        }
    }
}
