//! Zoom and pan. Places are in texels of the base level, so that every mip fills the same frame.

use eframe::egui::{Pos2, Rect, Vec2};

pub struct Camera {
    /// The place in the middle of a pane.
    pub center: Pos2,
    /// Screen pixels to a texel.
    pub zoom: f32,
    /// Follows the pane's size until the user moves it.
    pub fitted: bool,
    pub pixels_per_point: f32,
}

impl Default for Camera {
    fn default() -> Self {
        Self { center: Pos2::ZERO, zoom: 1.0, fitted: true, pixels_per_point: 1.0 }
    }
}

impl Camera {
    /// Fits an image to the pane if asked to, and in any case keeps part of it in sight.
    pub fn frame(&mut self, pane: Rect, size: Vec2) {
        if self.fitted {
            let room = (pane.size() - Vec2::splat(24.0)).max(Vec2::splat(1.0));
            self.zoom = (room / size).min_elem() * self.pixels_per_point;
            self.center = (size / 2.0).to_pos2();
        }
        self.center = self.center.clamp(Pos2::ZERO, size.to_pos2());
    }

    pub fn set_zoom(&mut self, zoom: f32) {
        (self.zoom, self.fitted) = (zoom.clamp(1.0 / 128.0, 256.0), false);
    }

    /// Zooms and keeps still what is at `offset` from the pane's middle.
    pub fn zoom_about(&mut self, factor: f32, offset: Vec2) {
        let anchor = self.center + offset / self.scale();
        self.set_zoom(self.zoom * factor);
        self.center = anchor - offset / self.scale();
    }

    pub fn pan(&mut self, points: Vec2) {
        (self.center, self.fitted) = (self.center - points / self.scale(), false);
    }

    /// Where the image lies. Its corner is on a pixel, so that texels at whole zooms are crisp.
    pub fn image_rect(&self, pane: Rect, size: Vec2) -> Rect {
        let corner = (pane.center() - self.center.to_vec2() * self.scale()) * self.pixels_per_point;
        Rect::from_min_size(corner.round() / self.pixels_per_point, size * self.scale())
    }

    /// Points to a texel.
    fn scale(&self) -> f32 {
        self.zoom / self.pixels_per_point
    }
}
