"""jupyter-kernel-test, with a sample for everything that it can test."""

import jupyter_kernel_test
import pytest


class Conformance(jupyter_kernel_test.KernelTests):
    kernel_name = "hsys"
    language_name = "hsys"
    file_extension = ".hsys"

    code_hello_world = 'print("hello, world")'
    code_stderr = "system unused { vars x, y; x^2 = 1 }"
    code_generate_error = "cascade(nothing)"
    code_page_something = "cascade?"
    code_inspect_sample = "witness"
    completion_samples = [{"text": "casc", "matches": {"cascade"}}]
    complete_code_samples = ["1 + 1", "system f { vars x; x^2 = 1 }", "cascade?", "%%rust\nlet x = 1;\n\n"]
    incomplete_code_samples = ["system f {", "system f {\n  vars x\n  x^2 +", "cascade(f,", "%%rust\nlet x = 1;"]
    invalid_code_samples = ["1 + )", "let = 2"]
    code_execute_result = [
        {"code": "6*7", "result": "42"},
        {"code": "system g { vars x; x^2 = 2 }; g", "mime": "text/latex"},
        {"code": "system g { vars x; x^2 = 2 }; solve(g)", "mime": "text/html"},
    ]
    code_display_data = [{"code": "system g { vars x; x^2 = 2 }; plot(solve(g))", "mime": "image/svg+xml"}]
    code_history_pattern = "6?7"
    supported_history_operations = ("tail", "range", "search")

    @pytest.fixture(autouse=True)
    def sample_with_progress(self, slow_code):
        """The kernel clears a cell to remove its progress bar."""
        self.code_clear_output = slow_code


class Welcome(jupyter_kernel_test.IopubWelcomeTests):
    kernel_name = "hsys"
    support_iopub_welcome = True
