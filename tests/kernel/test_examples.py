"""The example notebooks, run by nbclient."""

from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

EXAMPLES = sorted((Path(__file__).parents[2] / "examples").glob("*.ipynb"))
# The one in Python needs the wheel, and tests/python runs it.
NOTEBOOKS = [path for path in EXAMPLES if path.name != "truss.ipynb"]


def execute(notebook, folder):
    return NotebookClient(notebook, timeout=600, resources={"metadata": {"path": folder}}).execute()


def shape(notebook):
    """The kind and the formats of each output. The digits may differ from one processor to another."""
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    return [[(output.output_type, sorted(output.get("data", ()))) for output in cell.outputs] for cell in cells]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.name)
def test_a_notebook_passes_its_asserts_and_shows_what_is_committed(path, tmp_path):
    assert shape(execute(nbformat.read(path, 4), tmp_path)) == shape(nbformat.read(path, 4))


def test_the_tour_gets_twelve_paths_then_five(root, tmp_path):
    notebook = execute(nbformat.read(root / "examples" / "tour.ipynb", 4), tmp_path)
    cell = next(cell for cell in notebook.cells if cell.cell_type == "code" and "cascade(" in cell.source)
    rows = [line.split()[1:5] for line in cell.outputs[0].data["text/plain"].splitlines()]
    assert rows[rows.index(["12", "2", "5", "5"]) + 1] == ["5", "5", "0", "0"]


def test_progress_leaves_nothing_in_the_saved_notebook(slow_code):
    # The checker does arithmetic before anything is shown. A result in the middle makes the rest wait for the run.
    late = slow_code.replace("1..200", "1..200*len(S)")
    codes = [slow_code, f'system g {{ vars x; x = 1 }}; let S = solve(g); 1; print("two")\n{late}3']
    cells = [nbformat.v4.new_code_cell(code) for code in codes]
    notebook = nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": {"name": "hsys", "display_name": "hsys"}})
    seen = []

    class Watching(NotebookClient):
        def process_message(self, message, *rest):
            seen.append(message["msg_type"])
            return super().process_message(message, *rest)

    quiet, talkative = Watching(notebook).execute().cells
    assert seen.count("display_data") >= 2
    assert quiet.outputs == []
    assert [output.get("text") or output.data["text/plain"] for output in talkative.outputs] == ["1", "two\n", "3"]
