"""The decorator: what it shows, and what it refuses."""

import re
import subprocess
import sys

import matplotlib as mpl
import numpy as np
import pytest

from wrmc import live


def make(change, *sliders, **options):
    """Return a figure of one line in the unit square, which `change(ax, line, m)` updates."""

    @live.figure(*(sliders or [live.m([1, 2, 3])]), description='A <line> "here".', **options)
    def made(ax):
        (line,) = ax.plot([0, 1], [0, 0])
        ax.set(xlim=(0, 1), ylim=(0, 1))
        return lambda m, **_: change(ax, line, m)

    return made


def tilt(_ax, line, m):
    line.set_ydata([0, 1 / m])
    return f"slope <{1 / m:.2f}>"


def test_static_figure_is_one_escaped_self_contained_and_repeatable_output(static):
    make(tilt)
    make(tilt)
    first, second = static
    assert first == second
    assert "slope &lt;1.00&gt;" in first
    assert 'aria-label="A &lt;line&gt; &quot;here&quot;."' in first
    assert not re.search(r"\b(id|src|href)=|url\(", re.sub(r'data-pictures="[^"]*"', "", first))


def test_widgets_redraw_the_picture(shown):
    make(tilt)
    ((_, picture, slider, readout),) = [box.children for box in shown]
    before = picture.value
    slider.value = 2
    assert picture.value != before
    assert "slope &lt;0.50&gt;" in readout.value


def test_move_lets_a_test_read_the_artists():
    made = make(tilt)
    assert made.move(m=2) == "slope <0.50>"
    assert list(made.axes[0].lines[0].get_ydata()) == [0, 0.5]
    with pytest.raises(TypeError, match="no slider 'rho'"):
        made.move(rho=1)


@pytest.mark.parametrize("mode", ["0", "1"])
def test_still_figure_is_plain_html(monkeypatch, shown, mode):
    monkeypatch.setenv("WRMC_STATIC", mode)

    @live.figure(description="A title.")
    def still(ax):
        ax.set_title("Still")

    (html,) = shown
    assert ">Still</text>" in html
    assert "<script" not in html
    assert "<input" not in html


def test_users_settings_and_pyplot_are_left_alone():
    import matplotlib.pyplot as plt

    with mpl.rc_context({"font.size": 31}):
        before = dict(mpl.rcParams.copy())
        make(tilt).html()
        with pytest.raises(ZeroDivisionError):
            make(lambda *_: 1 / 0)
        assert dict(mpl.rcParams.copy()) == before
    assert plt.get_fignums() == []


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda ax, _: ax.set_ylim(0, 2), "limits"),
        (lambda ax, _: ax.set_xscale("symlog"), "scale"),
        (lambda ax, _: ax.plot([0, 1]), "added or removed"),
        (lambda _, line: line.remove(), "added or removed"),
        (lambda _, line: line.set_zorder(9), "reordered"),
    ],
)
@pytest.mark.parametrize("when", [1, 3])
def test_change_that_cannot_be_shown_is_an_error(change, cause, when):
    def late(ax, line, m):
        if m == when:
            change(ax, line)

    with pytest.raises(ValueError, match=cause):
        make(late).html()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda _, line, m: line.set_ydata([0, m / 2]), r"Line2D .* leaves its frame at m=3"),
        (lambda _, line, m: line.set(data=([0], [m]), marker="o"), "leaves its frame at m=2"),
        (lambda ax, _, m: ax.set_title("long " * 8 * m), "Text .* leaves its frame at m=2"),
        (lambda _, line, m: m == 2 and line.set_color("red"), "differs between two visits"),
        (lambda _, line, __: line.set_ydata([0, 1]), "'m' changes nothing"),
    ],
)
def test_build_fails_on_a_slip_that_jupyter_allows(shown, change, cause):
    def quietly(*args):
        change(*args)

    made = make(quietly)
    _, _, slider, readout = shown[0].children
    slider.value = 3
    assert "alert" not in readout.value
    with pytest.raises(ValueError, match=cause):
        made.html()


@pytest.mark.usefixtures("static")
def test_idle_slider_is_named_among_busy_ones():
    with pytest.raises(ValueError, match="'rho' changes nothing"):
        make(tilt, live.rho([0.4, 1]), live.m([1, 2]))


def test_artist_may_leave_its_frame_on_purpose(static):
    make(lambda _, line, m: live.may_leave_frame(line).set_ydata([0, m]))
    assert len(static) == 1
    with pytest.raises(TypeError, match="matplotlib artists"):
        live.may_leave_frame("line")


@pytest.mark.usefixtures("static")
def test_annotation_that_matplotlib_would_drop_is_reported():
    def draw(ax):
        note = ax.annotate("peak", (0, 0), xytext=(0.5, 0.5))
        return lambda m: setattr(note, "xy", (0.4 * m, 0.5))

    with pytest.raises(ValueError, match="'peak' leaves its frame at m=3"):
        live.figure(live.m([1, 2, 3]), description="A note.")(draw)


@pytest.mark.usefixtures("static")
def test_error_in_the_build_names_the_position():
    with pytest.raises(ZeroDivisionError) as caught:
        make(lambda _, __, m: str(1 / (m - 2)))
    assert caught.value.__notes__ == ["This happened at m=2."]


@pytest.mark.parametrize(
    ("sliders", "options", "error", "cause"),
    [
        ([live.m(range(100)), live.rho(range(100))], {}, ValueError, "10,000 .* limit is 5,000"),
        ([live.alpha(), live.alpha()], {}, ValueError, "its own name"),
        ([[1, 2]], {}, TypeError, "takes sliders"),
        ([], {"panels": 0}, ValueError, "from 1 to 6"),
        ([], {"height": 300}, ValueError, "share of the width"),
        ([], {"description": " "}, ValueError, "description"),
    ],
)
def test_bad_options_are_refused_before_drawing(sliders, options, error, cause):
    with pytest.raises(error, match=cause):
        live.figure(*sliders, **{"description": "A figure."} | options)


@pytest.mark.parametrize(
    ("draw", "error", "cause"),
    [
        (lambda _left, _right: None, TypeError, "one Axes for each of panels=1"),
        (lambda _: None, TypeError, "return update"),
        (lambda _: lambda n: n, TypeError, "values as m"),
        (lambda _: lambda m: m, TypeError, "a string or nothing"),
        (lambda ax: ax.bar(0, 1, hatch="/") and (lambda m: str(m)), ValueError, "hatching"),  # noqa: PLW0108
    ],
)
def test_bad_drawing_is_refused(draw, error, cause):
    with pytest.raises(error, match=cause):
        live.figure(live.m([1, 2]), description="A figure.")(draw)


def test_rules_are_marked_and_alpha_max_moves():
    @live.figure(live.Slider("top", [1.4, 2.5]), description="Rules.")
    def rules(ax):
        ax.set(xlim=(0.2, 2))
        move = live.mark_rules(ax)
        return lambda top: move(top)  # noqa: PLW0108

    (ax,) = rules.axes
    for top, edge, lines in [(1.4, 1.4, [1, 2, 1.4]), (2.5, 2, [1, 2])]:
        rules.move(top=top)
        assert [line.get_xdata()[0] for line in ax.lines if line.get_visible()] == lines
        np.testing.assert_allclose(ax.patches[0].get_bbox().intervalx, (0.2, edge))


@pytest.mark.parametrize(("low", "anchors"), [(0.2, ["end"]), (1, ["start"]), (1.5, [])])
def test_name_of_a_rule_goes_where_there_is_room(static, low, anchors):
    @live.figure(description="Rules.")
    def rules(ax):
        live.mark_rules(ax)
        ax.set(xlim=(low, 2))

    assert re.findall(r'text-anchor:(\w+)"[^>]*>Boltzmann<', static[0]) == anchors


def test_table_escapes_its_cells_and_checks_their_count(shown):
    live.table(["a<b", "x"], [["<i>", 1 / 3]], caption="A & B")
    for expected in (">a&lt;b</th>", "<td>&lt;i&gt;</td><td>0.3333</td>", ">A &amp; B<"):
        assert expected in shown[0]
    with pytest.raises(ValueError, match="Row 1 has 1 cells"):
        live.table(["a", "b"], [[1, 2], [3]])


@pytest.mark.parametrize("missing", ["matplotlib", "ipywidgets"])
def test_missing_library_names_the_extra(missing):
    code = (
        f"import sys; sys.modules[{missing!r}] = None; import wrmc; print('ok'); import wrmc.live"
    )
    result = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=False
    )
    assert result.stdout == "ok\n"
    assert f"needs {missing}. They come with the extra wrmc[figures]" in result.stderr


def test_a_negative_number_in_the_readout_gets_a_minus_sign():
    @live.figure(live.m([1, 2]), description="A readout.")
    def figure(_ax):
        return lambda m: f"-1 to {-m} (-3), 1e-05, lag-1"

    assert figure.move(m=2) == "−1 to −2 (−3), 1e-05, lag-1"
