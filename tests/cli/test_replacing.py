"""An output replaces a file of its own kind, and no other."""

import pytest
from myowrist import InputError
from myowrist.files import check_replaceable


@pytest.mark.parametrize(
    ("name", "content", "kind"),
    [
        ("notes.json", '{"todo": "train a myowrist-model"}', "model"),
        ("mine.html", "<!doctype html><title>My myowrist notes</title>", "report"),
        ("arm.png", "a photograph", "plot"),
    ],
)
def test_a_users_file_with_the_same_ending_stays(tmp_path, name, content, kind):
    (tmp_path / name).write_text(content)
    with pytest.raises(InputError, match=f"exists and is not a {kind}"):
        check_replaceable(tmp_path / name, kind)


@pytest.mark.parametrize("ending", ["png", "svg", "pdf"])
def test_a_plot_replaces_a_plot(tmp_path, command, ending):
    (tmp_path / "a.csv").write_text("1\n5\n2\n7\n3\n")
    plot = tmp_path / f"a.{ending}"
    assert command("inspect", tmp_path / "a.csv", "--plot", plot).status == 0
    check_replaceable(plot, "plot")
