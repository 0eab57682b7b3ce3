//! Dark and quiet, so that the tubes are the brightest thing in the window. The accent is P3's amber.

use crate::typeface;
use egui::style::{HandleShape, ScrollStyle, WidgetVisuals};
use egui::{
    Color32, CornerRadius, FontData, FontDefinitions, FontFamily, FontId, Margin, Shadow, Stroke,
    Style, TextStyle, vec2,
};

pub const GROUND: Color32 = Color32::from_rgb(0x14, 0x16, 0x19);
pub const BAR: Color32 = Color32::from_rgb(0x0f, 0x10, 0x13);
pub const CARD: Color32 = Color32::from_rgb(0x1e, 0x21, 0x26);
pub const WELL: Color32 = Color32::from_rgb(0x0a, 0x0b, 0x0d);
pub const BUTTON: Color32 = Color32::from_rgb(0x27, 0x2b, 0x31);
pub const RAIL: Color32 = Color32::from_rgb(0x3b, 0x41, 0x49);
pub const LINE: Color32 = Color32::from_rgb(0x2c, 0x30, 0x36);
pub const TEXT: Color32 = Color32::from_rgb(0xdd, 0xe1, 0xe6);
pub const MUTED: Color32 = Color32::from_rgb(0x9d, 0xa6, 0xb1);
pub const AMBER: Color32 = Color32::from_rgb(0xff, 0xb8, 0x40);
pub const DIM_AMBER: Color32 = Color32::from_rgb(0x45, 0x35, 0x19);
pub const RED: Color32 = Color32::from_rgb(0xff, 0x6b, 0x5c);
pub const GREEN: Color32 = Color32::from_rgb(0x60, 0xe8, 0x90);

pub const ROUNDING: u8 = 6;
/// The height of a button, in points.
pub const ROW: f32 = 28.0;
pub const ICON_SIZE: f32 = 18.0;

pub fn install(context: &egui::Context) {
    context.set_fonts(fonts());
    context.set_theme(egui::Theme::Dark);
    context.global_style_mut(|style| {
        set_sizes(style);
        set_colors(style);
    });
    context.options_mut(|options| {
        // Ctrl and plus is in the table of keys.
        options.zoom_with_keyboard = false;
        options.input_options.line_scroll_speed = 60.0;
    });
}

fn fonts() -> FontDefinitions {
    let mut fonts = FontDefinitions::empty();
    for (name, data) in [
        ("sans", typeface::SANS),
        ("fixed", typeface::FIXED_PITCH),
        ("outline", typeface::OUTLINE_ICONS),
        ("solid", typeface::SOLID_ICONS),
    ] {
        fonts
            .font_data
            .insert(name.into(), FontData::from_static(data).into());
    }
    let family = |names: &[&str]| names.iter().map(ToString::to_string).collect();
    let families = &mut fonts.families;
    families.insert(FontFamily::Proportional, family(&["sans", "fixed"]));
    families.insert(FontFamily::Monospace, family(&["fixed", "sans"]));
    families.insert(icon_family(), family(&["outline", "solid", "fixed"]));
    fonts
}

pub fn icon_family() -> FontFamily {
    FontFamily::Name("icons".into())
}

fn set_sizes(style: &mut Style) {
    style.text_styles = [
        (TextStyle::Small, FontId::proportional(12.0)),
        (TextStyle::Body, FontId::proportional(13.5)),
        (TextStyle::Button, FontId::proportional(13.5)),
        (TextStyle::Heading, FontId::proportional(16.0)),
        (TextStyle::Monospace, FontId::monospace(12.5)),
    ]
    .into();
    let spacing = &mut style.spacing;
    spacing.item_spacing = vec2(6.0, 6.0);
    spacing.button_padding = vec2(9.0, 4.0);
    spacing.interact_size = vec2(ROW, ROW);
    spacing.slider_rail_height = 4.0;
    spacing.icon_width = 16.0;
    spacing.icon_width_inner = 9.0;
    spacing.icon_spacing = 7.0;
    spacing.tooltip_width = 300.0;
    spacing.menu_margin = Margin::same(8);
    spacing.window_margin = Margin::same(14);
    spacing.scroll = ScrollStyle::thin();
    style.interaction.selectable_labels = false;
    style.interaction.tooltip_delay = 0.4;
    style.animation_time = 0.08;
    // With debug assertions, egui would outline a button in red whenever one before it comes or goes.
    #[cfg(debug_assertions)]
    {
        style.debug.warn_if_rect_changes_id = false;
    }
}

fn set_colors(style: &mut Style) {
    let visuals = &mut style.visuals;
    let look = |fill, text| WidgetVisuals {
        bg_fill: fill,
        weak_bg_fill: fill,
        bg_stroke: Stroke::NONE,
        corner_radius: CornerRadius::same(ROUNDING),
        fg_stroke: Stroke::new(1.5, text),
        expansion: 0.0,
    };
    visuals.widgets.noninteractive = look(GROUND, TEXT);
    visuals.widgets.noninteractive.bg_stroke = Stroke::new(1.0, LINE);
    visuals.widgets.inactive = look(BUTTON, TEXT);
    visuals.widgets.inactive.bg_fill = RAIL;
    visuals.widgets.hovered = look(RAIL, Color32::WHITE);
    visuals.widgets.active = look(RAIL, AMBER);
    visuals.widgets.open = look(RAIL, TEXT);
    visuals.selection.bg_fill = DIM_AMBER;
    visuals.selection.stroke = Stroke::new(1.0, AMBER);
    visuals.weak_text_color = Some(MUTED);
    visuals.extreme_bg_color = WELL;
    visuals.panel_fill = GROUND;
    visuals.window_fill = CARD;
    visuals.window_stroke = Stroke::new(1.0, RAIL);
    visuals.window_shadow = Shadow::NONE;
    visuals.popup_shadow = Shadow::NONE;
    visuals.window_corner_radius = CornerRadius::same(ROUNDING + 2);
    visuals.menu_corner_radius = CornerRadius::same(ROUNDING + 2);
    visuals.disabled_alpha = 0.22;
    visuals.slider_trailing_fill = true;
    visuals.handle_shape = HandleShape::Circle;
    visuals.indent_has_left_vline = false;
    visuals.text_cursor.blink = false;
}
