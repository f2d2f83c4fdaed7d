//! The buffers that a call works with, which are kept for the next call.

/// A set of buffers that one call uses at a time.
#[derive(Default)]
pub(super) struct Workspace {
    pub slots: Vec<Slot>,
    /// The buffers that recorded copies go through: one for texels, and one for blocks.
    pub scratch: [Option<wgpu::Buffer>; 2],
    /// The buffers that recorded mip levels go into, in turn.
    pub levels: [Option<wgpu::Buffer>; 2],
    /// The board of recorded encodes.
    pub board: Option<wgpu::Buffer>,
}

/// The buffers of one tile. Between tiles, `upload` is mapped and `readback` is not.
pub(super) struct Slot {
    pub upload: wgpu::Buffer,
    pub readback: wgpu::Buffer,
    /// The input and the output in the GPU's own memory. It is `None` where shaders use `upload`
    /// and `readback` directly.
    pub local: Option<[wgpu::Buffer; 2]>,
    /// The input of an encode.
    pub strip: Option<wgpu::TextureView>,
    /// The mip levels that never leave the GPU.
    pub levels: [Option<wgpu::Buffer>; 2],
    /// Where the passes of a kernel hand each other their work.
    pub board: Option<wgpu::Buffer>,
}
