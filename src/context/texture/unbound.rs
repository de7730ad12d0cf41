//! The textures that were bound lately, so that binding one again takes no lock.

use std::sync::Arc;

use crate::objects::texture::TextureObject;

const PLACES: usize = 256;

/// Each texture is at `name % PLACES`.
pub struct Unbound(Box<[Option<Arc<TextureObject>>; PLACES]>);

impl Default for Unbound {
    fn default() -> Self {
        Self(Box::new([const { None }; PLACES]))
    }
}

impl Unbound {
    #[inline]
    pub fn keep(&mut self, texture: Arc<TextureObject>) {
        // Each target has a texture named 0, and a deleted one is not bound again.
        if let name @ 1.. = texture.name
            && texture.has_name(name)
        {
            self.0[name as usize % PLACES] = Some(texture);
        }
    }

    pub fn clear(&mut self) {
        self.0.fill(None);
    }

    /// Empties the name's place, and gives what was there if it has that name.
    #[inline]
    pub fn take(&mut self, name: u32) -> Option<Arc<TextureObject>> {
        let held = self.0[name as usize % PLACES].take();
        held.filter(|texture| texture.has_name(name))
    }
}
