import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QKeySequence, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from h2desk.examples import NAMES, example
from h2desk.project.model import LISTS, SECTIONS
from h2desk.project.paths import inputs, with_value
from h2desk.saved import Saved
from h2desk.ui.forms import Form, InputPicker, ItemList
from support.window import choose, click, plant, type_into


@pytest.fixture
def document(make_document):
    return make_document(plant(ppas=[{"id": "a", "shape": "baseload", "pricing": "collar"}]))


@pytest.fixture
def show(qtbot):
    def show(widget):
        qtbot.addWidget(widget)
        widget.show()
        return widget

    return show


def test_every_input_of_every_example_is_shown_as_it_is(make_document, show):
    document = make_document()
    forms = {name: show(Form(document, f"{name}." if name in LISTS else name)) for name in SECTIONS}
    for name in NAMES:
        document.open(Saved(example(name)))
        for field in inputs(document.project):
            form = forms[field.path.partition(".")[0]]
            form.set_path(field.path.rpartition(".")[0])
            row = form.rows[field.spec.name]
            entered = row.editor.value()
            assert entered == field.value or set(entered) == set(field.value), field.path
            assert row.isVisible() == (field.applies and not field.spec.declared.advanced)
        assert document.commit_edits() and not document.is_modified


def test_an_edit_can_be_undone(document, show):
    row = show(Form(document, "electrolyser")).rows["capacity_mw"]
    type_into(row, "12.3456789")
    assert document.project.electrolyser.capacity_mw == 12.3456789
    document.undo_stack.undo()
    assert (row.editor.control.text(), document.is_modified) == ("10", False)


def test_a_refused_entry_stays_with_its_reason_until_escape(document, show):
    row = show(Form(document, "electrolyser")).rows["capacity_mw"]
    type_into(row, "-5")
    document.set_value("storage.capacity_kg", 5)
    assert row.editor.control.text() == "-5"
    assert row.error.text() == "-5 is not allowed. Give a number from 0 to 100,000 MW."
    assert not document.commit_edits()
    assert document.errors[0].path == "electrolyser.capacity_mw"
    QTest.keyClick(row.editor.control, Qt.Key.Key_Escape)
    assert (row.editor.control.text(), row.error.isVisible()) == ("10", False)
    assert document.commit_edits()


def test_typing_does_not_carry_over_to_another_project(document, show):
    form = show(Form(document, "electrolyser"))
    type_into(form.rows["capacity_mw"], "77", enter=False)
    form.hide()
    document.open(Saved(plant()))
    assert document.commit_edits() and not document.is_modified


def test_a_refused_entry_is_taken_once_its_neighbour_allows_it(document, show):
    form = show(Form(document, "ppas.a"))
    type_into(form.rows["floor_eur_per_mwh"], "100")
    assert form.rows["floor_eur_per_mwh"].error.text() == "Cap: The cap must be at least the floor."
    type_into(form.rows["cap_eur_per_mwh"], "120")
    assert document.project.ppas[0].floor_eur_per_mwh == 100


def test_a_refused_entry_goes_with_its_field(document, show):
    form = show(Form(document, "storage"))
    type_into(form.rows["capacity_kg"], "lots")
    choose(form.rows["sized_in"], "Bundles")
    assert form.rows["bundles"].isVisible() and not form.rows["capacity_kg"].isVisible()
    assert document.commit_edits()


def test_optional_fields_can_be_emptied_and_others_cannot(document, show):
    form = show(Form(document, "grid"))
    type_into(form.rows["import_limit_mw"], "1,500")
    assert document.project.grid.import_limit_mw == 1500
    assert form.rows["import_limit_mw"].remark.isVisible()
    type_into(form.rows["import_limit_mw"], "")
    assert document.project.grid.import_limit_mw is None
    type_into(form.rows["import_tariff_eur_per_mwh"], "")
    assert "empty" in form.rows["import_tariff_eur_per_mwh"].error.text()


def test_revealing_an_advanced_field_unfolds_it(document, show):
    form = show(Form(document, "electrolyser"))
    assert not form.rows["water_l_per_kg"].isVisible()
    assert form.reveal("electrolyser.water_l_per_kg")
    type_into(form.rows["water_l_per_kg"], "20")
    assert form.rows["water_l_per_kg"].isVisible()
    assert form.advanced.text() == "Advanced (1 changed)"


def test_the_wheel_leaves_an_unfocused_choice_alone(document, show):
    box = show(Form(document, "electrolyser")).rows["curve"].editor.control
    event = QWheelEvent(
        QPointF(5, 5), QPointF(5, 5), QPoint(), QPoint(0, -120), Qt.MouseButton.NoButton,
        Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase, False,
    )  # fmt: skip
    QApplication.sendEvent(box, event)
    assert not document.is_modified and box.focusPolicy() == Qt.FocusPolicy.StrongFocus


def test_a_table_takes_a_paste_and_a_cell_that_is_still_being_typed(document, show):
    document.set_value("electrolyser.curve", "table")
    row = show(Form(document, "electrolyser")).rows["table"]
    table = row.editor.table
    QApplication.clipboard().setText("5\t60\n20\t52\n50\t51\n80\t53\n100\t55\n")
    table.setCurrentCell(0, 0)
    QTest.keySequence(table, QKeySequence.StandardKey.Paste)
    QApplication.clipboard().clear()
    assert document.project.electrolyser.table == ((5, 60), (20, 52), (50, 51), (80, 53), (100, 55))
    table.editItem(table.item(4, 1))
    table.findChild(QLineEdit).setText("56.5")
    assert document.commit_edits()
    assert document.project.electrolyser.table[-1] == (100, 56.5)
    table.setCurrentCell(1, 0)
    click(row.editor.remove)
    assert len(document.project.electrolyser.table) == 4
    click(row.editor.add)
    table.item(4, 0).setText("90")
    assert row.error.text() == "Row 5: fill in every column."
    table.item(4, 1).setText("54")
    assert document.project.electrolyser.table[-2:] == ((90, 54), (100, 56.5))


def test_a_daily_shape_has_a_row_for_each_hour(document, show):
    document.set_value("ppas.a.shape", "shaped")
    table = show(Form(document, "ppas.a")).rows["daily_shape_percent"].editor.table
    table.item(23, 0).setText("7.5")
    assert table.verticalHeaderItem(23).text() == "23:00"
    assert document.project.ppas[0].daily_shape_percent[23] == 7.5


def test_a_list_adds_duplicates_and_removes(document, show):
    items = show(ItemList(document, "ppas"))
    type_into(items.form.rows["capacity_mw"], "7", enter=False)
    click(items.duplicate_button)
    click(items.add_button)
    assert [(p.title, p.capacity_mw) for p in document.project.ppas] == [
        ("a", 7), ("a copy", 7), ("PPA", 100),
    ]  # fmt: skip
    assert items.path == "ppas.ppa"
    for _ in range(3):
        click(items.remove_button)
    assert items.empty.isVisible() and not items.form.isVisible()
    document.undo_stack.undo()
    assert items.form.rows["capacity_mw"].editor.control.text() == "7"


def test_typing_goes_to_the_item_that_it_was_meant_for(document, show):
    items = show(ItemList(document, "ppas"))
    click(items.add_button)
    type_into(items.form.rows["capacity_mw"], "3", enter=False)
    items.select("ppas.a")
    assert [ppa.capacity_mw for ppa in document.project.ppas] == [100, 3]
    assert items.path == "ppas.a" and items.form.rows["capacity_mw"].editor.value() == 100


def test_the_picker_finds_inputs_by_any_words(document, show):
    project = with_value(document.project, "storage.sized_in", "bundles")
    picker = show(InputPicker(project, lambda field: field.spec.kind == "number"))
    QTest.keyClicks(picker.search, "bundle storage capacity")
    assert picker.field.path == "storage.bundle_kg"
    QTest.keyClicks(picker.search, " zzz")
    assert picker.field is None
