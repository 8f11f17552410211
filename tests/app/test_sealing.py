from zipfile import ZipFile

import pytest
from entries import read_entries
from small_chains import FRUIT_CHAIN

import citrus_excel
from citrus_excel.app import saving
from citrus_excel.app.sealing import is_sealed


@pytest.fixture
def saved(tmp_path):
    results = citrus_excel.solve(read_entries(FRUIT_CHAIN))
    return results, citrus_excel.save(results, tmp_path / "results.xlsx")


def test_results_that_are_as_written_are_replaced_without_being_read(saved, monkeypatch):
    results, path = saved
    monkeypatch.delattr(saving, "_stamps")
    assert citrus_excel.save(results, path) == path


def test_a_change_to_any_part_breaks_the_seal(saved, tmp_path):
    with ZipFile(saved[1]) as original:
        parts = {name: original.read(name) for name in original.namelist()}

    def is_sealed_with(changes):
        with ZipFile(tmp_path / "copy.xlsx", "w") as copy:
            for name, data in (parts | changes).items():
                copy.writestr(name, data)
        return is_sealed(tmp_path / "copy.xlsx")

    assert is_sealed_with({})
    assert not is_sealed_with({"xl/sharedStrings.xml": parts["xl/sharedStrings.xml"].replace(b"Summary", b"Sunnary")})
    assert not is_sealed_with({"xl/worksheets/sheet99.xml": b""})
