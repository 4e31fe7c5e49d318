"""What `check --html` does to files."""

from shapes import BROKEN


def test_the_page_is_the_same_with_any_number_of_threads(check, tmp_path):
    (tmp_path / "a.ifc").write_text(BROKEN)
    for threads in "14":
        check("a.ifc", "--threads", threads, "--html", f"{threads}.html")
    assert (tmp_path / "1.html").read_bytes() == (tmp_path / "4.html").read_bytes()


def test_an_older_page_stays_when_no_file_can_be_read(check, tmp_path):
    (tmp_path / "report.html").write_text("older")
    assert check("missing.ifc", "--html", "report.html").returncode == 2
    assert (tmp_path / "report.html").read_text() == "older"


def test_a_model_is_not_overwritten_when_the_name_of_the_page_is_forgotten(check, tmp_path):
    for name in ["a.ifc", "b.ifc"]:
        (tmp_path / name).write_text(BROKEN)
    result = check("--html", "a.ifc", "b.ifc")
    assert result.returncode == 2 and "a.ifc: will not overwrite" in result.stderr
    assert (tmp_path / "a.ifc").read_text() == BROKEN


def test_a_page_that_cannot_be_written_is_an_error(check, tmp_path):
    (tmp_path / "a.ifc").write_text(BROKEN)
    result = check("a.ifc", "--html", "nowhere/report.html")
    assert result.returncode == 2 and "report.html: cannot write" in result.stderr
