//! File names with `%d` or `%04d` in them, which stand for numbered files.
//!
//! In such a name `%%` is a plain `%`. A name with no `%d` in it at all is taken as it is.

use std::io;
use std::path::{Path, PathBuf};

#[derive(Clone, Debug)]
pub struct Pattern {
    /// As it was written, so that it may be empty.
    parent: PathBuf,
    before: String,
    /// The least number of digits. It is 0 for a bare `%d`.
    pub digits: usize,
    after: String,
}

/// A `%d` or a `%0Nd`.
struct Slot {
    digits: usize,
    length: usize,
}

impl Slot {
    fn at_start_of(text: &str) -> Option<Self> {
        match text.as_bytes() {
            [b'%', b'd', ..] => Some(Self {
                digits: 0,
                length: 2,
            }),
            [b'%', b'0', digit @ b'0'..=b'9', b'd', ..] => Some(Self {
                digits: usize::from(digit - b'0'),
                length: 4,
            }),
            _ => None,
        }
    }
}

impl Pattern {
    pub fn of(path: &Path) -> Option<Self> {
        let mut rest = path.file_name()?.to_str()?;
        let mut before = String::new();
        loop {
            let (plain, from_sign) = rest.split_at(rest.find('%')?);
            before += plain;
            if let Some(slot) = Slot::at_start_of(from_sign) {
                return Some(Self {
                    parent: path.parent()?.into(),
                    before,
                    digits: slot.digits,
                    after: from_sign[slot.length..].replace("%%", "%"),
                });
            }
            before.push('%');
            rest = from_sign.strip_prefix("%%").unwrap_or(&from_sign[1..]);
        }
    }

    pub fn folder(&self) -> &Path {
        if self.parent.as_os_str().is_empty() {
            Path::new(".")
        } else {
            &self.parent
        }
    }

    fn name(&self, number: u64) -> String {
        let digits = self.digits;
        format!("{}{number:0digits$}{}", self.before, self.after)
    }

    pub fn path(&self, number: u64) -> PathBuf {
        self.parent.join(self.name(number))
    }

    /// The same name as ffmpeg takes it, where a `%` in a folder's name counts too.
    pub fn for_ffmpeg(&self) -> PathBuf {
        let escaped = |text: &str| text.replace('%', "%%");
        let name = format!(
            "{}%0{}d{}",
            escaped(&self.before),
            self.digits,
            escaped(&self.after)
        );
        match self.parent.to_str() {
            Some(parent) => Path::new(&escaped(parent)).join(name),
            None => self.parent.join(name),
        }
    }

    /// The numbers that have a file, in order.
    pub fn existing(&self) -> io::Result<Vec<u64>> {
        let mut numbers = Vec::new();
        for entry in self.folder().read_dir()? {
            if let Some(number) = self.number_in(&entry?.file_name().to_string_lossy()) {
                numbers.push(number);
            }
        }
        // On a disk that ignores case, these are only candidates.
        numbers.retain(|number| self.path(*number).symlink_metadata().is_ok());
        numbers.sort_unstable();
        numbers.dedup();
        Ok(numbers)
    }

    fn number_in(&self, name: &str) -> Option<u64> {
        let name = name.to_lowercase();
        let rest = name.strip_prefix(&self.before.to_lowercase())?;
        rest.strip_suffix(&self.after.to_lowercase())?.parse().ok()
    }
}

/// The one file that a name stands for when its every `%d` has been escaped.
pub fn unescaped(path: &Path) -> PathBuf {
    let Some(name) = path.file_name().and_then(|name| name.to_str()) else {
        return path.into();
    };
    let is_slot = |(at, _): (usize, &str)| Slot::at_start_of(&name[at..]).is_some();
    if name.match_indices('%').any(is_slot) {
        path.with_file_name(name.replace("%%", "%"))
    } else {
        path.into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn seventh(name: &str) -> PathBuf {
        let path = Path::new(name);
        Pattern::of(path).map_or_else(|| unescaped(path), |pattern| pattern.path(7))
    }

    #[test]
    fn a_name_is_numbered_escaped_or_left_alone() {
        for (name, expected) in [
            ("out/f%04d.png", "out/f0007.png"),
            ("50%done.png", "507one.png"),
            ("50%%done.png", "50%done.png"),
            ("50%%-%02d-%%.png", "50%-07-%.png"),
            ("100%.png", "100%.png"),
            ("a%%b.png", "a%%b.png"),
            ("%d/a.png", "%d/a.png"),
        ] {
            assert_eq!(seventh(name), Path::new(expected));
        }
    }
}
