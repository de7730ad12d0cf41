//! Reads the requests that the program sends through Xlib, for two things that the server will
//! not tell us: which palette the program meant, and whether it has drawn over our front buffers.

use std::collections::HashMap;

use x11rb::protocol::{shm, xproto};

/// The red, green and blue of each colour index.
pub type Palette = [[u16; 3]; 256];

/// A request's opcode, length and two IDs, with room for the longer length of BIG-REQUESTS.
const HEAD: usize = 16;

pub struct Watcher {
    shm_opcode: Option<u8>,
    /// The start of the request being sent; all of it, if it stores colours.
    request: Vec<u8>,
    /// The bytes still to come of a request that we have seen enough of.
    skip: usize,
    /// Stored colours, by colormap.
    palettes: HashMap<u32, Box<Palette>>,
    /// For each watched drawable, its watchers and the number of requests that have drawn on it.
    drawables: HashMap<u32, (u32, u64)>,
}

impl Watcher {
    pub fn new(shm_opcode: Option<u8>) -> Self {
        Self {
            shm_opcode,
            request: Vec::new(),
            skip: 0,
            palettes: HashMap::new(),
            drawables: HashMap::new(),
        }
    }

    /// What was stored in a colormap, if anything.
    pub fn palette(&self, colormap: u32) -> Option<Palette> {
        Some(**self.palettes.get(&colormap)?)
    }

    pub fn watch(&mut self, drawable: u32) {
        self.drawables.entry(drawable).or_default().0 += 1;
    }

    pub fn unwatch(&mut self, drawable: u32) {
        self.drawables.retain(|&id, (watchers, _)| {
            *watchers -= u32::from(id == drawable);
            *watchers > 0
        });
    }

    /// Changes whenever the program draws on a watched drawable.
    pub fn drawings(&self, drawable: u32) -> u64 {
        self.drawables.get(&drawable).map_or(0, |entry| entry.1)
    }

    /// Takes the next bytes of the stream, which may be cut anywhere.
    pub fn feed(&mut self, mut bytes: &[u8]) {
        while !bytes.is_empty() {
            let skipped = self.skip.min(bytes.len());
            self.skip -= skipped;
            bytes = &bytes[skipped..];

            let taken = (self.wanted() - self.request.len()).min(bytes.len());
            self.request.extend_from_slice(&bytes[..taken]);
            bytes = &bytes[taken..];

            if let Some((length, body)) = self.length()
                && self.request.len() == self.wanted()
            {
                let mut request = std::mem::take(&mut self.request);
                self.examine([request[0], request[1]], &request[body..]);
                self.skip = length - request.len();
                request.clear();
                self.request = request;
            }
        }
    }

    /// The request's length and where its body starts, once they have been seen.
    fn length(&self) -> Option<(usize, usize)> {
        match short(self.request.get(2..)?)? {
            0 => Some(((word(self.request.get(4..)?)? as usize * 4).max(8), 8)),
            words => Some((usize::from(words) * 4, 4)),
        }
    }

    /// How much of the request we want to see, by what we know of it so far.
    fn wanted(&self) -> usize {
        match self.length() {
            None if self.request.len() < 4 => 4,
            None => 8,
            Some((length, _)) if self.request[0] == xproto::STORE_COLORS_REQUEST => length,
            Some((length, _)) => length.min(HEAD),
        }
    }

    fn examine(&mut self, [opcode, minor]: [u8; 2], body: &[u8]) -> Option<()> {
        let first = word(body)?;
        let drawn_on = match opcode {
            xproto::STORE_COLORS_REQUEST => return self.store_colors(first, &body[4..]),
            xproto::FREE_COLORMAP_REQUEST => {
                return self.palettes.remove(&first).map(drop);
            }
            xproto::GET_IMAGE_REQUEST => return None,
            xproto::COPY_AREA_REQUEST | xproto::COPY_PLANE_REQUEST => word(&body[4..])?,
            xproto::CLEAR_AREA_REQUEST..=xproto::IMAGE_TEXT16_REQUEST => first,
            _ if Some(opcode) == self.shm_opcode && minor == shm::PUT_IMAGE_REQUEST => first,
            _ => return None,
        };
        self.drawables.get_mut(&drawn_on)?.1 += 1;
        Some(())
    }

    /// GLUT stores index `i` as pixel `i`, and `XAllocColorCells` hands out pixels that repeat `i`
    /// in each channel. Either way the low byte is the index.
    fn store_colors(&mut self, colormap: u32, items: &[u8]) -> Option<()> {
        let entry = self.palettes.entry(colormap);
        let palette = entry.or_insert_with(|| Box::new([[0; 3]; 256]));
        for item in items.chunks_exact(12) {
            let (color, flags) = (&mut palette[word(item)? as usize % 256], item[10]);
            for channel in (0..3).filter(|channel| flags >> channel & 1 == 1) {
                color[channel] = short(&item[4 + 2 * channel..])?;
            }
        }
        Some(())
    }
}

fn short(bytes: &[u8]) -> Option<u16> {
    Some(u16::from_ne_bytes(*bytes.first_chunk()?))
}

fn word(bytes: &[u8]) -> Option<u32> {
    Some(u32::from_ne_bytes(*bytes.first_chunk()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn request(opcode: u8, big: bool, body: &[u32]) -> Vec<u8> {
        let words = body.len() as u32 + 1;
        let mut bytes = vec![opcode, 0];
        bytes.extend((if big { 0 } else { words as u16 }).to_ne_bytes());
        if big {
            bytes.extend((words + 1).to_ne_bytes());
        }
        bytes.extend(bytemuck::cast_slice::<_, u8>(body));
        bytes
    }

    #[test]
    fn requests_are_understood_however_the_stream_is_cut() {
        let (window, colormap) = (7, 9);
        let color: [u32; 2] = bytemuck::cast([0x1111_u16, 0x2222, 0x3333, 0x0505]);
        let stream = [
            request(xproto::NO_OPERATION_REQUEST, false, &[]),
            request(xproto::PUT_IMAGE_REQUEST, true, &[window; 40]),
            request(xproto::COPY_AREA_REQUEST, false, &[window, 8, 0, 0, 0, 0]),
            request(xproto::GET_IMAGE_REQUEST, false, &[window, 0, 0, 0]),
            request(xproto::COPY_AREA_REQUEST, true, &[8, window, 0, 0, 0, 0]),
            request(
                xproto::STORE_COLORS_REQUEST,
                false,
                &[colormap, 0x03_0303, color[0], color[1]],
            ),
        ]
        .concat();
        for piece in 1..=stream.len() {
            let mut watcher = Watcher::new(None);
            watcher.watch(window);
            stream.chunks(piece).for_each(|bytes| watcher.feed(bytes));
            assert_eq!(watcher.drawings(window), 2);
            // The flags ask for red and blue only.
            assert_eq!(watcher.palette(colormap).unwrap()[3], [0x1111, 0, 0x3333]);
        }
    }
}
