//! The panel's look, and its kinds of row: a name on the left and a control on the right.

use std::ops::RangeInclusive;

use clap::ValueEnum;
use egui::{Color32, ComboBox, Context, FontId, Slider, SliderClamping, Stroke, TextStyle, Ui, vec2};

use crate::settings::name_of;

/// The colours of the operator, and of the one that it is compared with.
pub const FIRST: Color32 = Color32::from_rgb(255, 184, 77);
pub const SECOND: Color32 = Color32::from_rgb(92, 200, 255);
const BACKDROP: Color32 = Color32::from_rgb(24, 26, 31);
const NAME_WIDTH: f32 = 84.0;

pub fn set_style(context: &Context) {
    context.set_theme(egui::Theme::Dark);
    context.options_mut(|options| {
        options.zoom_with_keyboard = false;
        // Or one slow frame between the press and the release would lose a click.
        options.input_options.max_click_duration = f64::INFINITY;
    });
    context.global_style_mut(|style| {
        for (text, size) in [(TextStyle::Body, 13.0), (TextStyle::Button, 13.0), (TextStyle::Small, 11.0)] {
            style.text_styles.insert(text, FontId::proportional(size));
        }
        style.spacing.item_spacing = vec2(6.0, 4.0);
        style.spacing.indent = 14.0;
        style.spacing.scroll =
            egui::style::ScrollStyle { bar_width: 5.0, bar_inner_margin: 4.0, ..egui::style::ScrollStyle::solid() };
        style.interaction.selectable_labels = false;
        // Nothing may move by itself, or an idle window would go on drawing.
        style.animation_time = 0.0;
        let visuals = &mut style.visuals;
        visuals.text_cursor.blink = false;
        visuals.slider_trailing_fill = true;
        visuals.indent_has_left_vline = false;
        visuals.window_fill = BACKDROP;
        visuals.selection.bg_fill = Color32::from_rgb(150, 100, 30);
        visuals.selection.stroke.color = Color32::WHITE;
        visuals.weak_text_color = Some(Color32::from_gray(150));
        visuals.widgets.noninteractive.fg_stroke.color = Color32::from_gray(205);
        visuals.widgets.inactive.fg_stroke.color = Color32::from_gray(225);
        visuals.widgets.inactive.weak_bg_fill = Color32::from_rgb(48, 51, 60);
        visuals.widgets.inactive.bg_fill = Color32::from_rgb(58, 61, 71);
    });
}

pub fn backdrop(padding: f32) -> egui::Frame {
    egui::Frame::new()
        .fill(BACKDROP)
        .stroke(Stroke::new(1.0, Color32::from_gray(52)))
        .corner_radius(8.0)
        .inner_margin(padding - 1.0)
}

pub fn toast(context: &Context, text: &str) {
    egui::Area::new("toast".into())
        .anchor(egui::Align2::RIGHT_TOP, [-8.0, 40.0])
        .interactable(false)
        .fade_in(false)
        .show(context, |ui| {
            backdrop(8.0).show(ui, |ui| {
                ui.set_max_width(300.0);
                ui.colored_label(FIRST, text);
            });
        });
}

pub fn row(ui: &mut Ui, name: impl Into<egui::WidgetText>, control: impl FnOnce(&mut Ui)) {
    ui.horizontal(|ui| {
        let start = ui.cursor().left();
        ui.label(name);
        ui.add_space((start + NAME_WIDTH + 6.0 - ui.cursor().left()).max(0.0));
        control(ui);
    });
}

/// A value from a flag may lie beyond the slider's range, and is left there until it is edited.
pub fn slider(ui: &mut Ui, name: &str, value: &mut f32, range: RangeInclusive<f32>) {
    let logarithmic = *range.start() > 0.0 && range.end() / range.start() > 12.0;
    row(ui, name, |ui| {
        ui.spacing_mut().interact_size.x = 50.0;
        ui.spacing_mut().slider_width = ui.available_width() - 58.0;
        let short = |value: f64, _| {
            format!("{value:.*}", if value.abs() >= 100.0 { 0 } else { 2 + usize::from(logarithmic && value < 0.1) })
        };
        ui.add(
            Slider::new(value, range)
                .clamping(SliderClamping::Edits)
                .logarithmic(logarithmic)
                .custom_formatter(short)
                .custom_parser(finite),
        );
    });
}

pub fn finite(typed: &str) -> Option<f64> {
    typed.trim().parse().ok().filter(|number: &f64| number.is_finite())
}

/// For a setting that has a default of its own until it is given.
pub fn optional_slider(ui: &mut Ui, name: &str, value: &mut Option<f32>, current: f32, range: RangeInclusive<f32>) {
    let mut edited = current;
    slider(ui, name, &mut edited, range);
    if edited != current {
        *value = Some(edited);
    }
}

pub fn choice<T: ValueEnum + PartialEq>(ui: &mut Ui, name: &str, value: &mut T) {
    row(ui, name, |ui| menu(ui, name, value, T::value_variants().iter().cloned(), name_of));
}

pub fn menu<T: PartialEq>(
    ui: &mut Ui,
    id: &str,
    value: &mut T,
    choices: impl Iterator<Item = T>,
    name: impl Fn(&T) -> String,
) {
    menu_of(ui, id, value, choices, name, |_| true);
}

/// Those that are not `usable` are greyed out.
pub fn menu_of<T: PartialEq>(
    ui: &mut Ui,
    id: &str,
    value: &mut T,
    choices: impl Iterator<Item = T>,
    name: impl Fn(&T) -> String,
    usable: impl Fn(&T) -> bool,
) {
    drop_down(ui, id, &name(value), |ui| {
        for choice in choices {
            let text = name(&choice);
            ui.add_enabled_ui(usable(&choice), |ui| ui.selectable_value(value, choice, text));
        }
    });
}

pub fn drop_down(ui: &mut Ui, id: &str, shown: &str, list: impl FnOnce(&mut Ui)) {
    let height = 0.8 * ui.ctx().content_rect().height();
    ComboBox::from_id_salt(id)
        .width(ui.available_width())
        .height(height)
        .truncate()
        .selected_text(shown)
        .show_ui(ui, list);
}

/// A line of text, which is returned once the user has finished changing it. If that does not become the
/// current value, it stays in red, to be corrected. Esc puts the current value back.
pub fn text(ui: &mut Ui, name: &str, hint: &str, current: String) -> Option<String> {
    let id = ui.id().with(name);
    let kept = ui.data_mut(|data| data.get_temp::<(String, String, bool)>(id)).filter(|kept| kept.0 == current);
    let (mut draft, was_editing) =
        kept.map_or_else(|| (current.clone(), false), |(_, draft, editing)| (draft, editing));
    let refused = draft.trim() != current && !was_editing;
    row(ui, name, |ui| {
        let field = egui::TextEdit::singleline(&mut draft).id(id).text_color_opt(refused.then_some(Color32::LIGHT_RED));
        ui.add(field.hint_text(hint).desired_width(ui.available_width()));
    });
    // egui's own `lost_focus` can hold for two frames, which would load a file twice.
    let editing = ui.memory(|memory| memory.has_focus(id));
    let finished = was_editing && !editing;
    if finished && ui.input(|input| input.key_pressed(egui::Key::Escape)) {
        draft = current.clone();
    }
    let typed = (finished && draft != current).then(|| draft.trim().to_owned());
    ui.data_mut(|data| data.insert_temp(id, (current, draft, editing)));
    typed
}

pub fn path(ui: &mut Ui, name: &str, hint: &str, value: &mut Option<std::path::PathBuf>) {
    if let Some(typed) = text(ui, name, hint, value.as_ref().map(|path| path.display().to_string()).unwrap_or_default())
    {
        *value = (!typed.is_empty()).then(|| typed.into());
    }
}
