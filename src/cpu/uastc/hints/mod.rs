//! Chooses the hints, which tell a transcoder how to make ETC1, EAC and BC1 blocks with no search
//! of its own. Each choice is made by doing what the transcoder would, and measuring the result.

mod block;
mod eac;
mod etc;
mod solid;

pub(in crate::cpu) use block::add_hints;
pub(in crate::cpu) use solid::encode_solid;
