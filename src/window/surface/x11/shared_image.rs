//! Presenting through memory that the server shares (MIT-SHM), where minifb sends every pixel down the socket.

use super::Outcome;
use crate::units::Resolution;
use memmap2::MmapMut;
use std::io::Read;
use x11rb::connection::Connection;
use x11rb::protocol::shm::{ConnectionExt as _, Seg};
use x11rb::protocol::xproto::{ConnectionExt as _, CreateGCAux, Gcontext, ImageFormat, Window};
use x11rb::reexports::x11rb_protocol::parse_display::parse_display;
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

/// Memory is taken in steps of this, so that a window being dragged larger seldom needs more.
const STEP: usize = 1 << 21;

pub struct SharedImage {
    window: Window,
    depth: u8,
    context: Gcontext,
    segment: Segment,
    /// Frames that the server has not yet said that it has read.
    unread: usize,
}

struct Segment {
    id: Seg,
    memory: MmapMut,
}

impl SharedImage {
    pub fn new(server: &RustConnection, window: Window, depth: u8) -> Outcome<Self> {
        if !parse_display(None)?.host.is_empty() {
            return Err("the server is on another machine".into());
        }
        let segment = Segment::new(server, STEP)?;
        let context = server.generate_id()?;
        server.create_gc(context, window, &CreateGCAux::new())?;
        Ok(Self {
            window,
            depth,
            context,
            segment,
            unread: 0,
        })
    }

    pub fn put(&mut self, server: &RustConnection, pixels: &[u32], size: Resolution) -> Outcome {
        let bytes: &[u8] = bytemuck::cast_slice(pixels);
        self.wait(server)?;
        if bytes.len() > self.segment.memory.len() {
            server.shm_detach(self.segment.id)?;
            self.segment = Segment::new(server, bytes.len().next_multiple_of(STEP))?;
        }
        self.segment.memory[..bytes.len()].copy_from_slice(bytes);

        let (width, height) = (size.width.try_into()?, size.height.try_into()?);
        let request = x11rb::protocol::shm::PutImageRequest {
            drawable: self.window,
            gc: self.context,
            total_width: width,
            total_height: height,
            src_width: width,
            src_height: height,
            depth: self.depth,
            format: ImageFormat::Z_PIXMAP.into(),
            send_event: true,
            shmseg: self.segment.id,
            ..Default::default()
        };
        x11rb::connection::RequestConnection::send_trait_request_without_reply(server, request)?;
        self.unread += 1;
        Ok(server.flush()?)
    }

    /// Returns once the last frame is on the screen.
    pub fn wait(&self, server: &RustConnection) -> Outcome {
        if self.unread > 0 {
            server.sync()?;
        }
        Ok(())
    }

    pub fn has_been_read(&mut self) {
        self.unread = self.unread.saturating_sub(1);
    }
}

impl Segment {
    #[allow(unsafe_code)]
    fn new(server: &RustConnection, length: usize) -> Outcome<Self> {
        let mut file = tempfile::tempfile_in("/dev/shm")?;
        // With a sparse file, running out of room would be a signal later instead of an error now.
        std::io::copy(&mut std::io::repeat(0).take(length as u64), &mut file)?;
        // SAFETY: the file has no name, and the only other process to get it maps it to read.
        let memory = unsafe { MmapMut::map_mut(&file)? };
        let id = server.generate_id()?;
        server.shm_attach_fd(id, file, true)?.check()?;
        Ok(Self { id, memory })
    }
}
