//! The middle of the window: its panes, what is drawn over them, and the mouse.

use eframe::egui::{
    Align2, Color32, CursorIcon, FontId, Painter, Pos2, Rect, Response, Sense, StrokeKind, Ui,
    Vec2, pos2, vec2,
};

use crate::camera::Camera;
use crate::document::Pair;
use crate::render::{Renderer, Shown, Side};
use crate::settings::format_label;
use crate::view::{Layout, View};
use crate::widgets::ACCENT;

/// Blocks get a grid from this size on screen, in points.
const GRID_FROM: f32 = 20.0;

#[derive(Default)]
pub struct Canvas {
    pub camera: Camera,
    /// The place under inspection, in texels of the base level. `None` is the middle.
    pub probe: Option<Pos2>,
    /// The probe stays where it was clicked.
    pub pinned: bool,
}

struct Pane {
    side: Side,
    /// What the camera centres the image in.
    frame: Rect,
    /// The part of the frame that this side gets.
    clip: Rect,
}

pub fn level_size(pair: &Pair) -> Vec2 {
    vec2(pair.before.width() as f32, pair.before.height() as f32)
}

fn base_size(pair: &Pair) -> Vec2 {
    let shape = pair.encoded.texture.shape();
    vec2(shape.width as f32, shape.height as f32)
}

impl Canvas {
    /// The texel of the level on show that is under inspection.
    pub fn texel(&self, pair: &Pair) -> [u32; 2] {
        let size = level_size(pair);
        let at = self.probe.map_or(size / 2.0, |at| at.to_vec2() * (size / base_size(pair)));
        let at = at.min(size - Vec2::splat(1.0));
        [at.x as u32, at.y as u32]
    }

    pub fn show(&mut self, ui: &mut Ui, shown: &Shown, view: &mut View, renderer: &mut Renderer) {
        let (area, response) = ui.allocate_exact_size(ui.available_size(), Sense::click_and_drag());
        let divider = (view.layout == Layout::Split).then(|| drag_divider(ui, area, view));
        let panes = panes(area, view);
        let base = base_size(&shown.pair);
        self.camera.pixels_per_point = ui.pixels_per_point();
        self.camera.frame(panes[0].frame, base);
        self.follow_mouse(ui, &response, &panes, base);

        for pane in panes.iter().filter(|pane| pane.clip.is_positive()) {
            let painter = ui.painter_at(pane.clip);
            let image = self.camera.image_rect(pane.frame, base);
            if image.intersects(pane.clip) {
                let rects = [image, pane.clip];
                painter.add(renderer.pane(shown, view, pane.side, rects, ui.pixels_per_point()));
                self.draw_blocks(&painter, image, &shown.pair, view.grid);
            }
            draw_caption(&painter, pane, &shown.pair, view);
        }
        if let Some(divider) = divider {
            draw_divider(
                &ui.painter_at(area),
                pos2(panes[0].clip.right(), area.center().y),
                &divider,
            );
        }
    }

    fn follow_mouse(&mut self, ui: &Ui, response: &Response, panes: &[Pane], base: Vec2) {
        if response.dragged() {
            ui.set_cursor_icon(CursorIcon::Grabbing);
            self.camera.pan(response.drag_delta());
        }
        // Not `hover_pos`, which the divider would take away.
        let pointer = ui.pointer_hover_pos().filter(|_| ui.rect_contains_pointer(response.rect));
        let Some(pointer) = pointer else { return };
        let Some(pane) = panes.iter().find(|pane| pane.clip.contains(pointer)) else { return };
        let factor =
            ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta().y / 240.0).exp());
        if factor != 1.0 {
            self.camera.zoom_about(factor, pointer - pane.frame.center());
        }
        self.camera.frame(pane.frame, base);

        let image = self.camera.image_rect(pane.frame, base);
        if response.clicked() {
            self.pinned = !self.pinned && image.contains(pointer);
        }
        if image.contains(pointer) && (!self.pinned || response.clicked()) {
            // The middle of the pixel under the pointer, which is where the shader samples.
            let pixel = pointer + Vec2::splat(0.5 / ui.pixels_per_point());
            self.probe = Some(((pixel - image.min) / image.size() * base).to_pos2());
        }
    }

    /// The grid, and a frame round the block under inspection.
    fn draw_blocks(&self, painter: &Painter, image: Rect, pair: &Pair, grid: bool) {
        let footprint = pair.encoded.format.footprint();
        let texels = vec2(footprint.width as f32, footprint.height as f32);
        let block = texels * image.size() / level_size(pair);
        let seen = image.intersect(painter.clip_rect());
        if grid && block.min_elem() >= GRID_FROM {
            // Mid grey shows on dark and light alike.
            let stroke = (1.0, Color32::from_rgba_unmultiplied(128, 128, 128, 110));
            let lines = |axis: usize| {
                let first = ((seen.min[axis] - image.min[axis]) / block[axis]).ceil() as u32;
                let places = (first..).map(move |n| image.min[axis] + n as f32 * block[axis]);
                places
                    .take_while(move |at| *at < seen.max[axis])
                    .map(|at| painter.round_to_pixel_center(at))
            };
            for x in lines(0) {
                painter.vline(x, seen.y_range(), stroke);
            }
            for y in lines(1) {
                painter.hline(seen.x_range(), y, stroke);
            }
        }
        if self.probe.is_some() {
            let [x, y] = self.texel(pair);
            let (column, row) = ((x / footprint.width) as f32, (y / footprint.height) as f32);
            let frame =
                Rect::from_min_size(image.min + vec2(column, row) * block, block).intersect(image);
            let color = if self.pinned { ACCENT } else { Color32::WHITE };
            painter.rect_stroke(frame, 0, (3.0, Color32::BLACK), StrokeKind::Outside);
            painter.rect_stroke(frame, 0, (2.0, color), StrokeKind::Outside);
        }
    }
}

fn panes(area: Rect, view: &View) -> Vec<Pane> {
    let whole = |side, frame| Pane { side, frame, clip: frame };
    match view.layout {
        Layout::Split => {
            let (left, right) = area.split_left_right_at_x(divider_x(area, view));
            let part = |side, clip| Pane { side, frame: area, clip };
            vec![part(Side::Source, left), part(Side::Compressed, right)]
        }
        Layout::SideBySide => {
            let width = (area.width() / 2.0 - 2.0).floor();
            vec![
                whole(Side::Source, area.with_max_x(area.left() + width)),
                whole(Side::Compressed, area.with_min_x(area.right() - width)),
            ]
        }
        Layout::Difference => vec![whole(Side::Difference, area)],
        Layout::Source => vec![whole(Side::Source, area)],
        Layout::Compressed => vec![whole(Side::Compressed, area)],
    }
}

fn divider_x(area: Rect, view: &View) -> f32 {
    (area.left() + view.split * area.width()).round()
}

fn drag_divider(ui: &Ui, area: Rect, view: &mut View) -> Response {
    let x = divider_x(area, view);
    let grip = Rect::from_x_y_ranges(x - 8.0..=x + 8.0, area.y_range());
    let response = ui.interact(grip, ui.make_persistent_id("divider"), Sense::drag());
    if let Some(pointer) = response.interact_pointer_pos() {
        view.split = ((pointer.x - area.left()) / area.width()).clamp(0.02, 0.98);
    }
    response.on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal)
}

fn draw_divider(painter: &Painter, middle: Pos2, grip: &Response) {
    let color = if grip.hovered() || grip.dragged() { ACCENT } else { Color32::from_gray(230) };
    painter.vline(middle.x, painter.clip_rect().y_range(), (2.0, color));
    let knob = Rect::from_center_size(middle, vec2(12.0, 40.0));
    painter.rect(knob, 6, color, (1.0, Color32::from_gray(30)), StrokeKind::Outside);
    for dx in [-1.5, 1.5] {
        painter.vline(middle.x + dx, knob.y_range().shrink(12.0), (1.0, Color32::from_gray(60)));
    }
}

fn draw_caption(painter: &Painter, pane: &Pane, pair: &Pair, view: &View) {
    let encoded = &pair.encoded;
    let (text, align) = match pane.side {
        Side::Source => ("Source".into(), Align2::LEFT_TOP),
        Side::Difference => (format!("Difference ×{}", view.gain), Align2::LEFT_TOP),
        Side::Compressed => (format_label(Some(encoded.format)), Align2::RIGHT_TOP),
    };
    let galley = painter.layout_no_wrap(text, FontId::proportional(15.0), Color32::WHITE);
    let place = align.align_size_within_rect(galley.size(), pane.clip.shrink2(vec2(16.0, 12.0)));
    painter.rect_filled(place.expand2(vec2(8.0, 4.0)), 4, Color32::from_black_alpha(200));
    painter.galley(place.min, galley, Color32::WHITE);
}
