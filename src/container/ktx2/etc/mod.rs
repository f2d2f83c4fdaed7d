//! ETC1, ETC2 and EAC. dxtc does not write them, so a file's blocks become texels as it is read.
//! See <https://registry.khronos.org/DataFormat/specs/1.4/dataformat.1.4.html#ETC2>.

mod color;
mod eac;
mod format;
mod level;

pub(super) use format::Etc;
