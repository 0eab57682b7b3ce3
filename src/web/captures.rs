//! Screenshots, takes and exports, each of which the page hands over as a download.

use super::protocol::{Exporting, Reply};
use super::tell;
use crate::capture::{Destination, Format, Output, Take};
use crate::error::{Error, Result};
use crate::player::Player;
use crate::ui::{ExportState, Plan};
use crate::units::Resolution;
use os_display::Quotable;
use std::io::{self, Write};
use std::path::Path;
use std::time::Duration;

/// A take is held in memory, so it is stopped after this long.
const LONGEST_TAKE: Duration = Duration::from_secs(60);

#[derive(Default)]
pub struct Captures {
    take: Option<Take>,
    pub plan: Option<Plan>,
    pub export: ExportState,
}

pub fn save(name: &str, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let output = Output::fresh(name.as_ref())?;
    Destination::save(&output, write)?;
    download(&output.path);
    Ok(())
}

fn download(path: &Path) {
    let file = path.to_string_lossy().into();
    tell(&Reply::Download { file });
}

impl Captures {
    /// A take keeps the size that it began with.
    pub fn take_size(&self) -> Option<Resolution> {
        self.take.as_ref().map(Take::size)
    }

    /// In whole seconds.
    pub fn recorded(&self) -> Option<Duration> {
        Some(Duration::from_secs(self.take.as_ref()?.length().as_secs()))
    }

    pub fn toggle_take(&mut self, player: &mut Player) -> Result<()> {
        match self.take.take() {
            Some(take) => download(&take.finish()?),
            None => {
                self.take = Some(Take::start(Format::Gif, player.picture().size)?);
                player.notify("Recording a GIF");
            }
        }
        Ok(())
    }

    /// Adds the frame on screen to any take.
    pub fn record(&mut self, player: &mut Player, elapsed: Duration) -> Result<()> {
        let Some(mut take) = self.take.take() else {
            return Ok(());
        };
        take.add_frame(player.picture().pixels, elapsed)?;
        if self.take.insert(take).length() >= LONGEST_TAKE {
            player.notify("A page records for a minute at most");
            self.toggle_take(player)?;
        }
        Ok(())
    }

    /// Those that follow `glowtube record`.
    fn words(&self, input: &str) -> Option<Vec<String>> {
        let plan = self.plan.as_ref()?;
        let mut words = vec![input.into()];
        words.extend_from_slice(&plan.options);
        words.extend(["-o".into(), plan.file_name.clone()]);
        Some(words)
    }

    /// For a terminal.
    pub fn command(&self, input: &str) -> String {
        let mut command = String::from("glowtube record");
        for word in self.words(input).unwrap_or_default() {
            command += &format!(" {}", word.maybe_quote());
        }
        command
    }

    pub fn start_export(&mut self, input: &str) {
        if let (Some(words), Some(plan)) = (self.words(input), &self.plan) {
            let file = plan.file_name.clone();
            tell(&Reply::Export { words, file });
            self.export = ExportState::Running {
                done: 0,
                expected: None,
            };
        }
    }

    pub fn cancel_export(&mut self) {
        tell(&Reply::CancelExport);
        self.export = ExportState::Cancelled;
    }

    pub fn hear(&mut self, news: Exporting, player: &mut Player) {
        if !matches!(self.export, ExportState::Running { .. }) {
            return;
        }
        match news {
            Exporting::Running { done, expected } => {
                self.export = ExportState::Running { done, expected }
            }
            Exporting::Warned { text } => player.warn("warning", text),
            Exporting::Done { text, warning } => {
                self.export = ExportState::Done(text);
                if let Some(warning) = warning {
                    player.warn("warning", warning);
                }
            }
            Exporting::Failed { text } => {
                self.export = ExportState::Idle;
                player.complain(&Error::new(text));
            }
        }
    }
}
