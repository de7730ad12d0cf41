//! The objects that contexts can share (GLX 1.4 §2.3, §2.4).

use super::{Command, pixels, vertex};
use crate::objects::list::ListTable;

/// Its contexts may be current on different threads. No member's lock is held during a draw.
#[derive(Default)]
pub struct ShareGroup {
    pub lists: ListTable<Command>,
    pub pixels: pixels::Shared,
    pub vertex: vertex::Shared,
}
