"""A second process changes how long a build takes, and nothing else."""

import os
import subprocess
import sys
from functools import partial

import pytest

from prontuario.reports import build_book
from prontuario.reports.export.second_process import started_beside

BOOK = 'title = "T"\nseries = ["pex", "copper"]\ntemperatures = [60]\nparts = ["errata"]\n'


def test_the_work_is_done_in_another_process():
    with started_beside(os.getpid) as result:
        assert result() not in (None, os.getpid())


@pytest.mark.parametrize("work", [partial(int, "no number"), partial(os._exit, 3)])
def test_work_that_fails_or_dies_gives_none_and_prints_nothing(work, capfd):
    with started_beside(work) as result:
        assert result() is None
    assert capfd.readouterr().err == ""


def test_a_process_that_starts_afresh_as_on_windows_gives_the_same_book(tmp_path):
    (tmp_path / "book.toml").write_text(BOOK)
    program = (
        "import multiprocessing; multiprocessing.set_start_method('spawn'); "
        "from prontuario.reports.export import books; books.cores = lambda: 2; "
        "books.book_charts = None; "  # so the first process cannot draw them itself
        "books.build_book('book.toml', 'two', parallel=True)"
    )
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True)
    for path in build_book(tmp_path / "book.toml", tmp_path / "one"):
        assert path.read_bytes() == (tmp_path / "two" / path.name).read_bytes()
