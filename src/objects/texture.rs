//! Texture objects (GL 1.5 §3.8.12).

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use crate::enums::TextureTarget;
use crate::sys::lock::{Mutex, MutexGuard};
use crate::texture::{Palette, Sampled, Texture};

pub struct TextureObject {
    /// 0 for a context's default textures.
    pub name: u32,
    pub target: TextureTarget,
    /// Whether the name has been deleted. It may since have gone to another object.
    is_deleted: AtomicBool,
    /// The address of what `sampled` gives without a shared palette, or 0 if that is not known.
    /// It is written under the lock.
    sampled_address: AtomicUsize,
    texture: Mutex<Texture>,
}

impl TextureObject {
    pub fn new(name: u32, target: TextureTarget) -> Self {
        Self {
            name,
            target,
            is_deleted: AtomicBool::new(false),
            sampled_address: AtomicUsize::new(0),
            texture: Mutex::new(Texture::new(target)),
        }
    }

    #[inline]
    pub fn has_name(&self, name: u32) -> bool {
        self.name == name && !self.is_deleted.load(Relaxed)
    }

    pub fn lose_name(&self) {
        self.is_deleted.store(true, Relaxed);
    }

    /// The holder may change the texture, so its `sampled_address` is no longer known.
    pub fn lock(&self) -> MutexGuard<'_, Texture> {
        let texture = self.texture.lock();
        self.sampled_address.store(0, Relaxed);
        texture
    }

    /// What a draw reads, if the texture is complete.
    pub fn sampled(&self, shared_palette: Option<&Palette>) -> Option<Arc<Sampled>> {
        let mut texture = self.lock();
        let sampled = texture.sampled(shared_palette)?;
        if shared_palette.is_none() {
            (self.sampled_address).store(Arc::as_ptr(&sampled).addr(), Relaxed);
        }
        Some(sampled)
    }

    /// The address of `sampled(None)`, unless the texture has been locked since.
    #[inline]
    pub fn sampled_address(&self) -> Option<usize> {
        Some(self.sampled_address.load(Relaxed)).filter(|&address| address != 0)
    }
}
