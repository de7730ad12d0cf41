//! Pixel storage and transfer modes (GL 1.5 §3.6.1, §3.6.3), without the maps and tables.

state_group! {
    /// How pixels lie in the caller's memory. No count is negative.
    pub struct PixelStore {
        swap_bytes: bool,
        lsb_first: bool,
        row_length: u32,
        image_height: u32,
        skip_pixels: u32,
        skip_rows: u32,
        skip_images: u32,
        alignment: u32 = 4,
        /// MESA_pack_invert; for packing only.
        invert: bool,
    }

    /// The `GL_PIXEL_MODE_BIT` group.
    pub struct PixelMode {
        map_color: bool,
        map_stencil: bool,
        index_shift: i32,
        index_offset: i32,
        color: ScaleBias,
        depth_scale: f32 = 1.0,
        depth_bias: f32,
        zoom: [f32; 2] = [1.0; 2],
        post_convolution: ScaleBias,
        post_color_matrix: ScaleBias,
        /// Enables of the first, the post-convolution and the post-colour-matrix table.
        color_table: [bool; 3],
        /// Enables of the 1D, the 2D and the separable filter.
        convolution: [bool; 3],
        histogram: bool,
        minmax: bool,
    }

    /// For red, green, blue and alpha.
    pub struct ScaleBias {
        scale: [f32; 4] = [1.0; 4],
        bias: [f32; 4],
    }
}
