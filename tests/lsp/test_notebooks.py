"""A cell sees the names of the cells before it."""

SYSTEM = "system circle {\n  vars x, y\n  x^2 + y^2 = 1\n  x = y\n}"


def clean(diagnostics):
    return not diagnostics


async def test_the_server_asks_for_hsys_cells(editor):
    [selector] = editor.server.capabilities.notebook_document_sync.notebook_selector
    assert [cell.language for cell in selector.cells] == ["hsys"]


async def test_a_cell_sees_earlier_cells_but_not_later_ones(editor):
    before, _, after = editor.open_notebook("solve(circle)", SYSTEM, "solve(circle)").cells
    assert [before.at(found.range) for found in await before.diagnostics()] == ["circle"]
    assert await after.diagnostics() == []


async def test_an_edit_reaches_the_cells_after_it(editor):
    first, _, last = editor.open_notebook(SYSTEM, "let r = 2", "solve(circle)").cells
    await last.diagnostics(clean)
    first.replace("circle", "disc")
    assert [last.at(found.range) for found in await last.diagnostics(bool)] == ["circle"]
    last.replace("circle", "disc")
    assert await last.diagnostics() == []


async def test_a_fault_stays_in_its_own_cell(editor):
    broken, rust, last = editor.open_notebook(SYSTEM.replace("= y", "= *"), "%%rust\nfn f() {}", "solve(circle)").cells
    assert await broken.diagnostics()
    assert await rust.diagnostics() == []
    assert await last.diagnostics() == []


async def test_cells_are_added_moved_and_deleted(editor):
    notebook = editor.open_notebook("solve(circle)")
    [user] = notebook.cells
    await user.diagnostics(bool)
    definition = notebook.cell(SYSTEM)
    notebook.splice(0, 0, [definition])
    await user.diagnostics(clean)
    notebook.splice(0, 2, [user, definition])
    await user.diagnostics(bool)
    notebook.splice(0, 2, [definition, user])
    await user.diagnostics(clean)
    notebook.splice(0, 1, [])
    await user.diagnostics(bool)
    notebook.close()
    await editor.until(lambda: editor.published[-1].uri == user.uri and not editor.published[-1].diagnostics)


async def test_help_and_navigation_cross_cells(editor):
    first, second = editor.open_notebook(SYSTEM, "solve(cir‸cle)").cells
    assert "total degree 2" in (await second.ask("hover")).contents.value
    assert "circle" in [item.label for item in (await second.ask("completion")).items]
    definition = await second.ask("definition")
    assert (definition.uri, first.at(definition.range)) == (first.uri, "circle")


async def test_renaming_stops_where_the_name_is_declared_again(editor):
    cells = editor.open_notebook("let r = 1", "let s = ‸r + 1", "let r = r + 1", "r + s").cells
    changes = (await cells[1].ask("rename", new_name="radius")).changes
    for cell in cells:
        cell.apply(changes.get(cell.uri, []))
    assert [cell.text for cell in cells] == ["let radius = 1", "let s = radius + 1", "let r = radius + 1", "r + s"]
