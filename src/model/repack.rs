//! Packs a model's buffers again: without the old images, and with the new ones at the end.

use std::collections::HashMap;
use std::ops::Range;

use super::contents::Contents;
use super::document::{Buffer, Document, Place, Span};
use super::json::Json;
use super::kind::ModelKind;
use crate::container::mark;

/// Whatever stays moves by a multiple of this, and so keeps any alignment that a GPU may ask for.
const GRAIN: usize = 256;

const MOST_FILES: usize = 16;

/// The buffers that a `.gltf` file should keep in files of their own.
pub(crate) fn buffer_files(document: &Document) -> impl Iterator<Item = usize> {
    let is_file = |&it: &usize| matches!(document.buffers[it].place, Place::File(_) | Place::Chunk);
    (0..document.buffers.len()).filter(is_file).take(MOST_FILES)
}

pub(super) struct NewBuffer {
    pub json: Json,
    pub bytes: Option<Vec<u8>>,
    /// Which of the [`buffer_files`] it is, if it is to be written as one.
    pub file: Option<usize>,
}

/// Packs the buffers without the `freed` views and with those that are `added`, and corrects all
/// that points into them.
pub(super) fn pack_buffers(
    json: &mut Json,
    (document, contents): (&Document, &Contents<'_>),
    (freed, added): (&[bool], &[(usize, &[u8])]),
    (kind, file_count): (ModelKind, usize),
) -> Vec<NewBuffer> {
    // An extension, such as meshopt's, may name bytes just as a view does.
    let span_of = |in_extension: bool, object: &Json| {
        let is_span = in_extension && object.get("buffer").is_some();
        is_span.then(|| Span::read((object, ""), &document.buffers).ok()).flatten()
    };
    let mut ranges = vec![[Vec::new(), Vec::new()]; document.buffers.len()];
    for (span, &is_freed) in document.views.iter().zip(freed) {
        ranges[span.buffer][usize::from(!is_freed)].push(span.bytes.clone());
    }
    json.visit(&mut Vec::new(), &mut |path, object| {
        if let Some(span) = span_of(path.contains(&"extensions"), object) {
            ranges[span.buffer][1].push(span.bytes);
        }
    });

    // A `.glb` has one binary chunk, which is its first buffer. That takes in all others that have
    // nothing of their own to lose. In a `.gltf` it takes in those that are left without a file.
    let is_glb = kind == ModelKind::Glb;
    let has_bytes = |it: usize| document.buffers[it].place != Place::Nowhere;
    let host =
        (0..document.buffers.len()).find(|&it| has_bytes(it) && !document.buffers[it].is_fallback);
    let old = json.take_list("buffers");
    let first = host.filter(|_| is_glb);
    let order = first.into_iter().chain((0..old.len()).filter(|&it| Some(it) != first));
    let files: HashMap<_, _> = buffer_files(document).zip(0..file_count).collect();
    let mut buffers = Vec::new();
    if host.is_none() && !added.is_empty() {
        buffers.push(NewBuffer { json: Json::EMPTY, bytes: Some(Vec::new()), file: None });
    }
    let mut moves: Vec<(usize, Moves)> = old.iter().map(|_| Default::default()).collect();
    for number in order {
        let Buffer { place, is_fallback, .. } = &document.buffers[number];
        let extensions = old[number].get("extensions").map_or(0, |it| it.members().len());
        let is_plain =
            old[number].get("extras").is_none() && extensions == usize::from(*is_fallback);
        let lacks_file = !files.contains_key(&number) && *place != Place::DataUri;
        let follows_host =
            host.is_some_and(|it| it < number && lacks_file || it != number && is_glb);
        let joins = follows_host && has_bytes(number) && is_plain;
        if !joins {
            let file = files.get(&number).copied();
            let start = if file.is_some() { mark::BLANK.as_bytes() } else { &[] };
            let bytes = has_bytes(number).then(|| start.to_vec());
            buffers.push(NewBuffer { json: old[number].clone(), bytes, file });
        }
        let own = if joins { moves[host.unwrap_or(0)].0 } else { buffers.len() - 1 };
        let ranges = std::mem::take(&mut ranges[number]);
        let pack = |out| Moves::pack(&contents.buffers[number], ranges, out);
        moves[number] = (own, buffers[own].bytes.as_mut().map(pack).unwrap_or_default());
    }

    let point = |object: &mut Json, buffer: usize, offset: u64| {
        object.set("buffer", Json::of(buffer));
        object.set("byteOffset", Json::of(offset));
    };
    let follow = |object: &mut Json, span: &Span| {
        let (buffer, moves) = &moves[span.buffer];
        let offset = moves.apply(span.bytes.start);
        if (*buffer, offset) != (span.buffer, span.bytes.start) {
            point(object, *buffer, offset);
        }
    };
    json.visit_mut(&mut Vec::new(), &mut |path, object| {
        if let Some(span) = span_of(path.iter().any(|it| &**it == "extensions"), object) {
            follow(object, &span);
        }
    });
    let mut views = json.take_list("bufferViews");
    let live = views.iter_mut().zip(&document.views).zip(freed).filter(|it| !it.1);
    live.for_each(|((view, span), _)| follow(view, span));
    let host = host.map_or(0, |it| moves[it].0);
    for &(view, bytes) in added {
        let out = buffers[host].bytes.get_or_insert_default();
        out.resize(out.len().next_multiple_of(16), 0);
        views.resize(views.len().max(view + 1), Json::EMPTY);
        point(&mut views[view], host, out.len() as u64);
        views[view].set("byteLength", Json::of(bytes.len()));
        out.extend(bytes);
    }
    json.put_list("bufferViews", views);
    // glTF allows no empty buffer.
    let all = buffers.iter_mut().filter_map(|it| it.bytes.as_mut());
    all.filter(|it| it.is_empty()).for_each(|it| it.resize(4, 0));
    buffers
}

/// How the offsets of an old buffer change.
#[derive(Default)]
struct Moves {
    /// Where it starts in its new buffer.
    start: u64,
    /// The old end of each hole, and the bytes that have been dropped up to there.
    dropped: Vec<(u64, u64)>,
}

impl Moves {
    /// Appends a buffer to `out`, without the bytes that are `freed` and are not also `live`.
    fn pack(old: &[u8], [freed, live]: [Vec<Range<u64>>; 2], out: &mut Vec<u8>) -> Self {
        out.resize(out.len().next_multiple_of(GRAIN), 0);
        let (mut moves, mut done) = (Self { start: out.len() as u64, dropped: Vec::new() }, 0);
        for hole in holes(freed, live) {
            let len = (hole.end - hole.start) as usize;
            out.extend(&old[done..hole.start as usize]);
            out.resize(out.len() + len % GRAIN, 0);
            done = hole.end as usize;
            moves.dropped.push((hole.end, moves.start + hole.end - out.len() as u64));
        }
        out.extend(&old[done..]);
        moves
    }

    fn apply(&self, offset: u64) -> u64 {
        let before = &self.dropped[..self.dropped.partition_point(|it| it.0 <= offset)];
        self.start + offset - before.last().map_or(0, |it| it.1)
    }
}

/// A sweep over the ends of all ranges, which counts how many of each kind are open.
fn holes(freed: Vec<Range<u64>>, live: Vec<Range<u64>>) -> Vec<Range<u64>> {
    let ends = |ranges: Vec<Range<u64>>, kind: usize| {
        ranges.into_iter().flat_map(move |it| [(it.start, kind, 1), (it.end, kind, -1)])
    };
    let mut ends: Vec<_> = ends(freed, 0).chain(ends(live, 1)).collect();
    ends.sort_unstable();
    let (mut open, mut last, mut holes) = ([0_i64; 2], 0, Vec::new());
    for (place, kind, change) in ends {
        if place > last && open[0] > 0 && open[1] == 0 {
            holes.push(last..place);
        }
        (open[kind], last) = (open[kind] + change, place);
    }
    holes
}
