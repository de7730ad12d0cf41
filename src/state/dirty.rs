//! What a change of state makes stale.

bitflags::bitflags! {
    /// A set of the parts of the pipeline that must be rebuilt before the next draw.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Dirty: u16 {
        /// The modelview, projection and program matrices.
        const MATRICES = 1;
        /// Viewport, depth range and clamp, clip planes, normalising, texgen and texture matrices.
        const TRANSFORM = 1 << 1;
        /// Lights, the light model, materials, colour material and the shade model.
        const LIGHTING = 1 << 2;
        /// Points, lines, polygons, multisampling and the provoking vertex.
        const RASTER = 1 << 3;
        /// Per-fragment operations, masks, fog, colour sum, scissor, clamps and the active query.
        const FRAGMENT = 1 << 4 | Self::FRAGMENT_SWITCH.bits();
        /// Texture enables, bindings, environments and objects.
        const TEXTURE = 1 << 5 | Self::TEXTURE_SWITCH.bits();
        /// The buffers drawn into.
        const FRAMEBUFFER = 1 << 6;
        /// Which shaders run, and which units their samplers name.
        const PROGRAM = 1 << 7;
        /// The values of uniforms and of program parameters.
        const UNIFORMS = 1 << 8;
        /// Materials, as shaders read them.
        const MATERIALS = 1 << 9;
        /// A part of `FRAGMENT`, for a change only to what `render::known::Switches` holds.
        const FRAGMENT_SWITCH = 1 << 10;
        /// The same part of `TEXTURE`.
        const TEXTURE_SWITCH = 1 << 11;
    }
}

impl Dirty {
    /// State that no draw reads. Editing it does not flush vertices.
    pub const NONE: Self = Self::empty();
    pub const SWITCHES: Self = Self::FRAGMENT_SWITCH.union(Self::TEXTURE_SWITCH);
    pub const ALL: Self = Self::all();
}
