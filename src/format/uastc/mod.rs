//! UASTC's definitions, and the settings that its shaders and their twins both read. Khronos
//! specifies it: <https://registry.khronos.org/DataFormat/specs/1.4/dataformat.1.4.html#UASTC>.

pub(crate) mod biases;
pub(crate) mod costs;
pub(crate) mod levels;
pub(crate) mod modes;
pub(crate) mod patterns;
pub(crate) mod search;
