//! Texture objects (GL 1.5 §3.8.12).

use crate::enums::TextureTarget;
use crate::sys::lock::{Mutex, MutexGuard};
use crate::texture::Texture;

pub struct TextureObject {
    /// 0 for a context's default textures.
    pub name: u32,
    pub target: TextureTarget,
    texture: Mutex<Texture>,
}

impl TextureObject {
    pub fn new(name: u32, target: TextureTarget) -> Self {
        Self {
            name,
            target,
            texture: Mutex::new(Texture::new(target)),
        }
    }

    pub fn lock(&self) -> MutexGuard<'_, Texture> {
        self.texture.lock()
    }
}
