//! Feeds a Tektronix stream from a pipe, no faster than it is drawn.

use crate::import::tek::Stream;
use std::io::{ErrorKind, Read};
use std::sync::{Arc, Weak};
use std::time::Duration;

const CHUNK_BYTES: usize = 1024;
const RETRY_AFTER: Duration = Duration::from_millis(10);

/// Reads `pipe` on a thread of its own, until it ends or the stream is dropped.
pub fn follow(pipe: impl Read + Send + 'static, baud: Option<f64>) -> Arc<Stream> {
    let stream = Arc::new(Stream::live(baud));
    let watched = Arc::downgrade(&stream);
    std::thread::spawn(move || feed(pipe, &watched));
    stream
}

fn feed(mut pipe: impl Read, watched: &Weak<Stream>) {
    let mut bytes = [0; CHUNK_BYTES];
    // The stream is not held while waiting, so that it can be dropped meanwhile.
    while let Some(is_busy) = watched.upgrade().map(|stream| stream.is_busy()) {
        if is_busy {
            std::thread::sleep(RETRY_AFTER);
            continue;
        }
        match pipe.read(&mut bytes) {
            Ok(0) => return,
            Ok(count) => {
                if let Some(stream) = watched.upgrade() {
                    stream.receive(&bytes[..count]);
                }
            }
            Err(cause) => match cause.kind() {
                ErrorKind::WouldBlock | ErrorKind::Interrupted => std::thread::sleep(RETRY_AFTER),
                _ => return,
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::display_list::Drawing;
    use crate::units::Seconds;
    use std::sync::Mutex;

    #[test]
    fn a_fast_pipe_is_read_no_faster_than_it_is_played() {
        struct Endless(Arc<Mutex<usize>>);
        impl Read for Endless {
            fn read(&mut self, bytes: &mut [u8]) -> std::io::Result<usize> {
                bytes.fill(b'x');
                *self.0.lock().unwrap() += bytes.len();
                Ok(bytes.len())
            }
        }
        let taken = Arc::new(Mutex::new(0));
        let stream = follow(Endless(Arc::clone(&taken)), None);
        while stream.at(Seconds(0.1)).items.len() < 10 && *taken.lock().unwrap() < 6000 {
            std::thread::yield_now();
        }
        std::thread::sleep(Duration::from_millis(200));
        assert!((1024..10_000).contains(&*taken.lock().unwrap()));
    }
}
