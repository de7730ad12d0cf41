//! The bitmaps of an X font (GLX 1.4 §3.3.11).

use x11rb::connection::Connection as _;
use x11rb::protocol::xproto::{
    Charinfo, ConnectionExt as _, CreateGCAux, GX, GcontextWrapper, ImageFormat, ImageOrder,
    PixmapWrapper, QueryFontReply, Rectangle, Setup,
};

use super::connection::{Connection, XResult, Xcb};

/// The arguments of a call of `glBitmap`.
pub struct Glyph {
    pub size: [u16; 2],
    pub origin: [f32; 2],
    pub advance: f32,
    /// From the bottom up, most significant bit first, each row padded to whole bytes.
    pub rows: Vec<u8>,
}

/// Calls `each` for every character in `characters`, with `None` if the font lacks it, until it
/// returns false. Returns `None` if there is no such font.
pub fn glyphs(
    connection: &Connection,
    font: u32,
    characters: impl Iterator<Item = i32>,
    mut each: impl FnMut(Option<Glyph>) -> bool,
) -> Option<()> {
    let setup = connection.setup();
    connection.talk(|xcb| {
        let info = xcb.query_font(font)?.reply()?;
        let (least, most) = (&info.min_bounds, &info.max_bounds);
        let width = most.right_side_bearing.abs_diff(least.left_side_bearing);
        let height = most.ascent.saturating_add(most.descent).unsigned_abs();
        let root = setup.roots[0].root;
        let pixmap = PixmapWrapper::create_pixmap(xcb, 1, root, width.max(1), height.max(1))?;
        let gc = |values| GcontextWrapper::create_gc(xcb, pixmap.pixmap(), &values);
        let eraser = gc(CreateGCAux::new().function(GX::CLEAR))?;
        let pen = gc(CreateGCAux::new().function(GX::SET).font(font))?;
        let canvas = Canvas {
            pixmap: pixmap.pixmap(),
            eraser: eraser.gcontext(),
            pen: pen.gcontext(),
        };
        for character in characters {
            let code = u16::try_from(character).ok();
            let found = code.and_then(|code| Some((code, metrics(&info, code)?)));
            let glyph = found.map(|(code, metrics)| canvas.draw(xcb, code, metrics));
            if !each(glyph.transpose()?) {
                break;
            }
        }
        Ok(())
    })
}

fn metrics(font: &QueryFontReply, code: u16) -> Option<&Charinfo> {
    let (first, last) = (font.min_char_or_byte2, font.max_char_or_byte2);
    let (row, column) = match font.max_byte1 {
        0 => (0, code),
        _ => (code >> 8, code & 0xFF),
    };
    if !(first..=last).contains(&column) || row > font.max_byte1.into() {
        return None;
    }
    let row = usize::from(row.checked_sub(font.min_byte1.into())?);
    if font.char_infos.is_empty() {
        return Some(&font.max_bounds);
    }
    let at = row * (usize::from(last - first) + 1) + usize::from(column - first);
    let info = font.char_infos.get(at)?;
    let sizes = [
        info.left_side_bearing,
        info.right_side_bearing,
        info.ascent,
        info.descent,
    ];
    (sizes != [0; 4] || info.character_width != 0).then_some(info)
}

/// A one-bit pixmap that any glyph of the font fits on.
struct Canvas {
    pixmap: u32,
    eraser: u32,
    pen: u32,
}

impl Canvas {
    fn draw(&self, xcb: &Xcb, code: u16, metrics: &Charinfo) -> XResult<Glyph> {
        let left = metrics.left_side_bearing;
        let width = metrics.right_side_bearing.saturating_sub(left).max(0) as u16;
        let height = metrics.ascent.saturating_add(metrics.descent).max(0) as u16;
        let mut glyph = Glyph {
            size: [width, height],
            origin: [-f32::from(left), metrics.descent.into()],
            advance: metrics.character_width.into(),
            rows: Vec::new(),
        };
        if width == 0 || height == 0 {
            return Ok(glyph);
        }
        let whole = Rectangle {
            x: 0,
            y: 0,
            width,
            height,
        };
        xcb.poly_fill_rectangle(self.pixmap, self.eraser, &[whole])?
            .ignore_error();
        let [high, low] = code.to_be_bytes();
        let (x, one_character) = (left.saturating_neg(), [1, 0, high, low]);
        xcb.poly_text16(self.pixmap, self.pen, x, metrics.ascent, &one_character)?
            .ignore_error();
        let image = xcb.get_image(ImageFormat::XY_PIXMAP, self.pixmap, 0, 0, width, height, 1)?;
        let data = image.reply()?.data;
        for row in data
            .chunks_exact((data.len() / usize::from(height)).max(1))
            .rev()
        {
            let bytes = 0..usize::from(width).div_ceil(8);
            glyph
                .rows
                .extend(bytes.map(|at| eight_pixels(xcb.setup(), row, at)));
        }
        Ok(glyph)
    }
}

/// The pixels from `8 * at` on in a row of an X bitmap, the leftmost in the top bit.
fn eight_pixels(setup: &Setup, row: &[u8], at: usize) -> u8 {
    let unit = usize::from(setup.bitmap_format_scanline_unit / 8);
    let reversed_units = setup.image_byte_order != setup.bitmap_format_bit_order;
    let at = if reversed_units { at ^ (unit - 1) } else { at };
    let byte = row.get(at).copied().unwrap_or(0);
    match setup.bitmap_format_bit_order {
        ImageOrder::LSB_FIRST => byte.reverse_bits(),
        _ => byte,
    }
}
